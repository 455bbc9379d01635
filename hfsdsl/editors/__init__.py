"""Support for writing .plant files in editors.

`lsp` is the language server. `highlighting` derives the kinds of word from the Lark grammar, and
`lexer` and `textmate` give them to Pygments and to VS Code.
"""
