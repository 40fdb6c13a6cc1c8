# The NREL 5 MW turbine on the MIT/NREL tension-leg platform (TLP), with the tower and the pitch
# gains that it has on land.
#
# The tower is NREL's, as published with ROSCO. The platform's and the tendons' figures are those of
# OpenFAST's regression tests. Both are under the Apache License 2.0. The hull's coefficients are
# computed by Capytaine from its one member.

format_version: 1
description: NREL 5 MW turbine on the MIT/NREL tension-leg platform, in turbulent wind and an irregular sea
duration: 3600
parts: {turbine: oc3}

environment:
  water_depth: 200

wind:
  model: kaimal
  speed: 18  # at hub height
  shear: 0.14
  turbulence_class: B
  turbine_class: I

waves:
  model: jonswap
  height: 5
  period: 10

platform:  # with its ballast
  mass: 8600410
  centre_of_mass: [0, 0, -40.612]
  inertia: [5.71624e8, 5.71624e8, 3.61408e8]

hydro:
  model: potential_flow
  tilting_loads: false  # as in OpenFAST
  potential_flow:
    built_in: mit-tlp  # for 200 m of water
    displaced_volume: 12179.6
    centre_of_gravity_height: 0
    radiation: state_space
    drift: newman
  members:
    column:
      start: [0, 0, -47.89]
      end: [0, 0, 10]
      diameter: 18
      drag: 0.6
      added_mass: 1
      strip_length: 2.5

mooring:  # two tendons hang from each of four spokes
  model: quasi_static
  line_types:
    tendon:
      diameter: 0.127
      mass: 116.027
      axial_stiffness: 1.5e9
      drag: 1.2  # ASSUMED, like the next: they are for lumped lines
      added_mass: 1
  points:
    anchor1: {attached: world, position: [27, 0, -200]}
    anchor2: {attached: world, position: [0, 27, -200]}
    anchor3: {attached: world, position: [-27, 0, -200]}
    anchor4: {attached: world, position: [0, -27, -200]}
    fairlead1: {attached: platform, position: [27, 0, -47.89]}
    fairlead2: {attached: platform, position: [0, 27, -47.89]}
    fairlead3: {attached: platform, position: [-27, 0, -47.89]}
    fairlead4: {attached: platform, position: [0, -27, -47.89]}
  lines:
    line1: {type: tendon, length: 151.73, ends: [anchor1, fairlead1]}
    line2: {type: tendon, length: 151.73, ends: [anchor2, fairlead2]}
    line3: {type: tendon, length: 151.73, ends: [anchor3, fairlead3]}
    line4: {type: tendon, length: 151.73, ends: [anchor4, fairlead4]}
    line5: {type: tendon, length: 151.73, ends: [anchor1, fairlead1]}
    line6: {type: tendon, length: 151.73, ends: [anchor2, fairlead2]}
    line7: {type: tendon, length: 151.73, ends: [anchor3, fairlead3]}
    line8: {type: tendon, length: 151.73, ends: [anchor4, fairlead4]}

control:
  torque: {above_rated: constant_power}
  pitch: {proportional_gain: 0.01882681, integral_gain: 0.008068634}

tower:
  base_height: 0
  sections: |
    fraction  mass     fore_aft_stiffness  side_side_stiffness  diameter  drag
    0         5590.87  6.14343e+11         6.14343e+11          6         1
    0.1       5232.43  5.34821e+11         5.34821e+11          5.787     1
    0.2       4885.76  4.63267e+11         4.63267e+11          5.574     1
    0.3       4550.87  3.99131e+11         3.99131e+11          5.361     1
    0.4       4227.75  3.41883e+11         3.41883e+11          5.148     1
    0.5       3916.41  2.91011e+11         2.91011e+11          4.935     1
    0.6       3616.83  2.46027e+11         2.46027e+11          4.722     1
    0.7       3329.03  2.06457e+11         2.06457e+11          4.509     1
    0.8       3053.01  1.71851e+11         1.71851e+11          4.296     1
    0.9       2788.75  1.41776e+11         1.41776e+11          4.083     1
    1         2536.27  1.1582e+11          1.1582e+11           3.87      1
