"""The intermediate representation: frozen data, linked by name. Imports no other part."""
