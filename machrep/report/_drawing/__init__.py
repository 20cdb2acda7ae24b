"""The details behind `diagram.py` and `plots.py`. Start at `moves.py`.

A diagram takes its `moves` from the model, gets its layout from `placing`, its circles from
`state_names` and the look of its arrows from `events`. `overlap` keeps coinciding curves in sight.
`text` makes anyone's words safe to draw.
"""
