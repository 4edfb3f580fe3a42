"""An MBLC under Unicorn: the firmware's image, a model of the chip, and a simulated robot.

Addresses, fields and reset values come from ST's SVD file, and none from the port. What the bits
do is this model's reading of the chip. It refuses whatever it does not model.
"""
