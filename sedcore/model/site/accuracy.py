"""How far a site's evidence may be off, as one standard deviation each. The figures are our own judgement."""

# A share of the vessel's height.
LEVEL_ERROR = 0.018
# Shares of the value.
PRESSURE_ERROR = 0.05
LOAD_ERROR = 0.07
SETTLING_ERROR = 0.12
RIG_ERROR = 0.03
# How far a bench's material may be from the plant's, as spreads of logarithms.
LAB_SPREADS = {"speed": 0.3, "hindrance": 0.15, "gel_point": 0.07, "strength": 0.5, "stiffening": 0.1}
