"""Text to statements.

Start with `parser`. `decoding` turns bytes into text, `scanner` cuts it up, and `grammar` parses
each statement into a `tree`. `includes` joins files; `mistakes` and `forms` explain errors.
"""
