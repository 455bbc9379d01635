"""The language server behind `hfsdsl lsp`. Start reading at `server`, which speaks the protocol.

`workspace` keeps the buffers, and `analysis` reads a plant from them. `diagnostics`, `completion`,
`symbols` and `hover` answer from that, and `positions` gives the editor's lines and columns.
"""
