# The twin of fwtdd on land: the same turbine, tower and controller, with the platform held.

format_version: 1
extends: fwtdd
description: The 5 MW direct-drive turbine on land, to compare with fwtdd
locked: [platform]
waves: {model: none}
hydro: {model: none}
mooring: {model: none}
