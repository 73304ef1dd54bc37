"""How a marking is obtained: blocks, trials, conformity."""
