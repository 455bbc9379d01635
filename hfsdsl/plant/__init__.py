"""The intermediate representation: frozen data, linked by name. Imports no other part.

Start with `ir`, the plant, and `schedule`, a plan for it. `problem` is what is left to plan, and
`measure` gives a plan its values. `calendar` and `concepts` turn the many rules of the language
into the few notions that models, search and timetabling work with.
`wording` puts times, amounts and lists into messages.
"""
