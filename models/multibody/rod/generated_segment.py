"""Kinematics of one segment of a rod.

Written by `python -m keelwind.models.multibody.derivation`. Change the derivation, not this file.
"""

# fmt: off
# ruff: noqa
from typing import Any

from ....solvers.native import vector
from ....solvers.native.lanes import Lanes


def deform_segment(shape: Any, strains: Lanes, rates: Lanes, result: Any) -> None:
    """Set how the outer station lies and moves, as seen from the inner one.

    `shape` has the chord at rest and its two factors of shortening. The accelerations are the
    parts that remain while the strains' rates are constant.
    """
    chord_x = shape.chord[0]
    chord_y = shape.chord[1]
    chord_z = shape.chord[2]
    bowing = shape.bowing
    winding = shape.winding
    turn_x = strains[0][0]
    turn_y = strains[0][1]
    turn_z = strains[0][2]
    shift_x = strains[1][0]
    shift_y = strains[1][1]
    shift_z = strains[1][2]
    turning_x = rates[0][0]
    turning_y = rates[0][1]
    turning_z = rates[0][2]
    shifting_x = rates[1][0]
    shifting_y = rates[1][1]
    shifting_z = rates[1][2]
    scale = 16.0/(((turn_x) * (turn_x)) + ((turn_y) * (turn_y)) + ((turn_z) * (turn_z)) + 16.0)
    scale_rate = -0.0625*((scale) * (scale))*(2.0*turn_x*turning_x + 2.0*turn_y*turning_y + 2.0*turn_z*turning_z)
    term0 = -bowing*(((turn_x) * (turn_x)) + ((turn_y) * (turn_y)) + ((turn_z) * (turn_z))) - winding*((chord_x*turn_x + chord_y*turn_y + chord_z*turn_z) * (chord_x*turn_x + chord_y*turn_y + chord_z*turn_z)) + 1.0
    reach_x = chord_x*term0 + shift_x
    reach_y = chord_y*term0 + shift_y
    reach_z = chord_z*term0 + shift_z
    term1 = 2.0*bowing
    term2 = 2.0*winding*(chord_x*turn_x + chord_y*turn_y + chord_z*turn_z)
    term3 = turning_x*(-chord_x*term2 - term1*turn_x)
    term4 = turning_y*(-chord_y*term2 - term1*turn_y)
    term5 = turning_z*(-chord_z*term2 - term1*turn_z)
    reach_rate_x = chord_x*term3 + chord_x*term4 + chord_x*term5 + shifting_x
    reach_rate_y = chord_y*term3 + chord_y*term4 + chord_y*term5 + shifting_y
    reach_rate_z = chord_z*term3 + chord_z*term4 + chord_z*term5 + shifting_z
    term6 = (0.125)*turning_z
    term7 = (0.125)*turn_z
    outer_spin_x = scale*(term6*turn_y - term7*turning_y + (0.5)*turning_x)
    outer_spin_y = scale*(-term6*turn_x + term7*turning_x + (0.5)*turning_y)
    outer_spin_z = scale*((0.125)*turn_x*turning_y - 0.125*turn_y*turning_x + (0.5)*turning_z)
    term8 = 2.0*winding
    term9 = chord_x*chord_z*term8
    term10 = chord_y*term9*turning_z
    term11 = ((chord_x) * (chord_x))*term8
    term12 = chord_y*term11
    term13 = 2.0*bowing
    term14 = ((chord_y) * (chord_y))*term8
    term15 = -term13 - term14
    term16 = chord_y*turning_y
    term17 = term16*term9
    term18 = chord_z*term11
    term19 = ((chord_z) * (chord_z))*term8
    term20 = -term13 - term19
    term21 = -term11 - term13
    term22 = chord_x*term14
    term23 = chord_x*turning_x
    term24 = chord_y*chord_z*term23*term8
    term25 = chord_z*term14
    term26 = term19*turning_z
    reach_acceleration_x = turning_x*(chord_x*term21*turning_x - term12*turning_y - term18*turning_z) + turning_y*(chord_x*term15*turning_y - term10 - term12*turning_x) + turning_z*(chord_x*term20*turning_z - term17 - term18*turning_x)
    reach_acceleration_y = turning_x*(chord_y*term21*turning_x - term10 - term22*turning_y) + turning_y*(chord_y*term15*turning_y - term22*turning_x - term25*turning_z) + turning_z*(chord_y*term20*turning_z - term24 - term25*turning_y)
    reach_acceleration_z = turning_x*(-chord_x*term26 + chord_z*term21*turning_x - term17) + turning_y*(-chord_y*term26 + chord_z*term15*turning_y - term24) + turning_z*(chord_z*term20*turning_z - term16*term19 - term19*term23)
    term27 = (0.125)*turning_z
    term28 = (0.125)*turn_z
    outer_spin_rate_x = scale_rate*(term27*turn_y - term28*turning_y + (0.5)*turning_x)
    outer_spin_rate_y = scale_rate*(-term27*turn_x + term28*turning_x + (0.5)*turning_y)
    outer_spin_rate_z = scale_rate*((0.125)*turn_x*turning_y - 0.125*turn_y*turning_x + (0.5)*turning_z)
    term29 = (0.125)*turning_z
    term30 = (0.125)*turn_z
    inner_spin_x = scale*(-term29*turn_y + term30*turning_y + (0.5)*turning_x)
    inner_spin_y = scale*(term29*turn_x - term30*turning_x + (0.5)*turning_y)
    inner_spin_z = scale*(-0.125*turn_x*turning_y + (0.125)*turn_y*turning_x + (0.5)*turning_z)
    term31 = (0.125)*turning_z
    term32 = (0.125)*turn_z
    inner_spin_rate_x = scale_rate*(-term31*turn_y + term32*turning_y + (0.5)*turning_x)
    inner_spin_rate_y = scale_rate*(term31*turn_x - term32*turning_x + (0.5)*turning_y)
    inner_spin_rate_z = scale_rate*(-0.125*turn_x*turning_y + (0.125)*turn_y*turning_x + (0.5)*turning_z)
    result.scale = scale
    result.reach = vector(reach_x, reach_y, reach_z)
    result.velocity = vector(inner_spin_y*reach_z - inner_spin_z*reach_y + reach_rate_x, -inner_spin_x*reach_z + inner_spin_z*reach_x + reach_rate_y, inner_spin_x*reach_y - inner_spin_y*reach_x + reach_rate_z)
    result.spin = vector(inner_spin_x + outer_spin_x, inner_spin_y + outer_spin_y, inner_spin_z + outer_spin_z)
    term33 = inner_spin_x*reach_y - inner_spin_y*reach_x + reach_rate_z
    term34 = -inner_spin_x*reach_z + inner_spin_z*reach_x + reach_rate_y
    term35 = inner_spin_y*reach_z - inner_spin_z*reach_y + reach_rate_x
    result.acceleration = vector(inner_spin_rate_y*reach_z - inner_spin_rate_z*reach_y + inner_spin_y*reach_rate_z + inner_spin_y*term33 - inner_spin_z*reach_rate_y - inner_spin_z*term34 + reach_acceleration_x, -inner_spin_rate_x*reach_z + inner_spin_rate_z*reach_x - inner_spin_x*reach_rate_z - inner_spin_x*term33 + inner_spin_z*reach_rate_x + inner_spin_z*term35 + reach_acceleration_y, inner_spin_rate_x*reach_y - inner_spin_rate_y*reach_x + inner_spin_x*reach_rate_y + inner_spin_x*term34 - inner_spin_y*reach_rate_x - inner_spin_y*term35 + reach_acceleration_z)
    result.spin_rate = vector(inner_spin_rate_x + inner_spin_y*outer_spin_z - inner_spin_z*outer_spin_y + outer_spin_rate_x, inner_spin_rate_y - inner_spin_x*outer_spin_z + inner_spin_z*outer_spin_x + outer_spin_rate_y, inner_spin_rate_z + inner_spin_x*outer_spin_y - inner_spin_y*outer_spin_x + outer_spin_rate_z)
    term36 = (0.125)*scale
    term37 = term36*turn_y
    term38 = term36*turn_z
    term39 = -2.0*bowing*turn_x - 2.0*chord_x*winding*(chord_x*turn_x + chord_y*turn_y + chord_z*turn_z)
    term40 = (0.5)*scale
    result.partial_x = vector(chord_x*term39 - reach_y*term37 - reach_z*term38, chord_y*term39 + reach_x*term37 - reach_z*term40, chord_z*term39 + reach_x*term38 + reach_y*term40)
    term41 = (0.5)*scale
    term42 = (0.125)*scale
    term43 = term42*turn_x
    term44 = -2.0*bowing*turn_y - 2.0*chord_y*winding*(chord_x*turn_x + chord_y*turn_y + chord_z*turn_z)
    term45 = term42*turn_z
    result.partial_y = vector(chord_x*term44 + reach_y*term43 + reach_z*term41, chord_y*term44 - reach_x*term43 - reach_z*term45, chord_z*term44 - reach_x*term41 + reach_y*term45)
    term46 = (0.5)*scale
    term47 = (0.125)*scale
    term48 = reach_z*term47
    term49 = -2.0*bowing*turn_z - 2.0*chord_z*winding*(chord_x*turn_x + chord_y*turn_y + chord_z*turn_z)
    result.partial_z = vector(chord_x*term49 - reach_y*term46 + term48*turn_x, chord_y*term49 + reach_x*term46 + term48*turn_y, chord_z*term49 - reach_x*term47*turn_x - reach_y*term47*turn_y)
