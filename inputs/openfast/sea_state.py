"""Reads the waves and current from SeaState, or from the same keywords in an older HydroDyn."""

import math

from ...models.contract.errors import InputError
from .deck_file import DeckFile, as_number, located
from .translation import Translation, refusal

HIGHEST_HARMONIC = 6  # a JONSWAP sea has 0.1 % of its variance above this many peak frequencies
_MODELS = {"1": "regular", "2": "jonswap", "3": "white_noise", "5": "file"}
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # SeaState's record length is a product of these


def read_sea_state(deck: Translation, file: DeckFile) -> None:
    for name, key in (("water_density", "WtrDens"), ("water_depth", "WtrDpth")):
        if value := file.optional(key):
            deck.put(file, f"environment.{name}", value)
    source = deck.main if file.optional("MSL2SWL") is None else file
    if source.number("MSL2SWL", 0.0):
        deck.lack(source, "MSL2SWL", "tide", "still water at mean sea level")
    _read_current(deck, file)
    kind, _, phase = file.text("WaveMod").upper().partition("P")
    if kind not in (*"01234567",) or (phase and (kind != "1" or as_number(phase) is None)):
        raise InputError(
            f"{file.latest} is '{file.text('WaveMod')}'. Give 0 to 7, or 1P and a phase."
        )
    if kind in "467":
        raise refusal(file, "waves of this kind", "Write their elevation to a file, for WaveMod 5.")
    # These also hold for a sea that a load case, or --set, puts in the place of still water.
    stretching = file.choice("WaveStMod", range(4))
    deck.put(file, "waves.stretching", ("none", "vertical", "vertical", "wheeler")[stretching])
    for keyword, name, letter in (("WvDiffQTF", "difference", "D"), ("WvSumQTF", "sum", "S")):
        if file.flag(keyword, False):
            deck.put(file, f"waves.{name}_waves", True)
            deck.put(file, f"waves.{name}_band", second_order_band(file, letter))
    if kind == "0":
        return
    deck.put(file, "waves.model", _MODELS[kind])
    deck.put(file, "waves.ramp", 0.0)
    deck.copy(file, "waves", heading="WaveDir")
    if stretching == 2:
        deck.approximate(
            "WaveStMod", "The flow in a crest is that at still water, not extrapolated."
        )
    if kind == "1":
        _read_regular(deck, file, as_number(phase))
    else:
        _read_irregular(deck, file, _MODELS[kind])
    if file.number("MCFD", 0.0) > 0:
        deck.approximate("MCFD", "MacCamy and Fuchs's correction uses each member's own diameter.")
    deck.lack_if_on(file, "waves", {"ConstWaveMod": ("constrained crest", "the sea without it")})
    if "current" in deck.values:
        deck.lack_if_on(file, "waves", {"WvCrntMod": ("effect of a current on waves", "their sum")})
    if file.choice("NWaveElev", range(10), 0) and any(
        file.numbers(f"WaveElev{x}i", 1)[0] for x in "xy"
    ):
        deck.approximate("WaveElevxi", "The channel Wave1Elev is at the origin.")


def second_order_band(file: DeckFile, letter: str) -> list[float]:
    """Return the cut-offs of the difference (D) or sum (S) frequencies (Hz)."""
    return [file.number(f"Wv{end}COff{letter}") / (2 * math.pi) for end in ("Low", "Hi")]


def _read_regular(deck: Translation, file: DeckFile, phase: float | None) -> None:
    deck.copy(file, "waves", height="WaveHs", period="WaveTp")
    deck.put(file, "waves.phase", (phase or 0.0) % 360)
    if phase is None:
        deck.approximate("WaveMod", "The wave's phase is zero, where OpenFAST draws one at random.")
    period, length = file.number("WaveTp"), _record_length(file)
    if period > 0 and (waves := round(length / period)) and abs(length / waves / period - 1) > 1e-6:
        deck.put(file, "waves.period", length / waves)
        deck.approximate("WaveTp", f"As in OpenFAST it is {length / waves:.6g} s, to fit WaveTMax.")


def _record_length(file: DeckFile) -> float:
    """Return the length of SeaState's record, which it rounds up for a quick FFT (s)."""
    step = file.number("WaveDT")
    if not 0 < step < file.number("WaveTMax") < 1e8 * step:
        return 0.0
    half = math.ceil(file.number("WaveTMax") / step / 2 - 1e-9)
    while math.gcd(half, math.prod(_PRIMES) ** 30) != half:
        half += 1
    return 2 * half * step


def _read_irregular(deck: Translation, file: DeckFile, model: str) -> None:
    if (lowest := file.number("WvLowCOff")) > 0:
        deck.put(file, "waves.longest_period", 2 * math.pi / lowest)
    shortest = max(2 * math.pi / max(file.number("WvHiCOff"), 1e-6), 2 * file.number("WaveDT"))
    if model == "file":
        if shortest > 2 * file.number("WaveDT"):
            deck.put(file, "waves.shortest_period", shortest)
        deck.put(file, "waves.file", located(file.path.parent, file.text("WvKinFile") + ".Elev"))
        if file.number("WaveTMax") < deck.values["duration"]:
            deck.approximate(
                "WaveTMax", "The whole file is used, where OpenFAST repeats its start."
            )
        return
    if model == "white_noise":
        deck.put(file, "waves.shortest_period", shortest)
    else:
        height, period = file.number("WaveHs"), file.number("WaveTp")
        file.index("WvHiCOff")  # to be named if the cut is refused
        deck.put(file, "waves.shortest_period", max(shortest, period / HIGHEST_HARMONIC))
        deck.copy(file, "waves", period="WaveTp")
        usual = usual_peak_enhancement(height, period)
        deck.put(file, "waves.peak_enhancement", file.number("WavePkShp", usual))
    deck.copy(file, "waves", height="WaveHs")
    deck.put(file, "seed", int(file.number("WaveSeed(1)")) % 2**32)
    deck.approximate(
        "WaveSeed", "The sea has the same spectrum, with fixed amplitudes and other phases."
    )
    if (
        file.choice("WaveDirMod", range(2))
        and file.number("WaveNDir") > 1
        and file.number("WaveDirRange") > 0
    ):
        spreading = file.number("WaveDirSpread") * (360 / file.number("WaveDirRange")) ** 2
        deck.put(file, "waves.spreading", min(max(spreading, 1.0), 1000.0))
        deck.put(file, "waves.directions", min(math.ceil(file.number("WaveNDir")), 31))
        deck.approximate(
            "WaveDirMod", "The spread is cos²ˢ(θ/2), with the same curvature at its peak."
        )
        for keyword, name in (("WvDiffQTF", "difference_waves"), ("WvSumQTF", "sum_waves")):
            if deck.values["waves"].pop(name, False):
                file.index(keyword)
                effect = "second-order wave kinematics in a spread sea"
                deck.lack(file, keyword, effect, "linear kinematics", "waves")


def usual_peak_enhancement(height: float, period: float) -> float:
    """Return JONSWAP's gamma by IEC 61400-3, for a significant height (m) and peak period (s)."""
    ratio = period / math.sqrt(height) if height > 0 else 5.0
    return 5.0 if ratio <= 3.6 else math.exp(5.75 - 1.15 * min(ratio, 5.0))


def _read_current(deck: Translation, file: DeckFile) -> None:
    if file.choice("CurrMod", range(3)) == 2:
        raise refusal(file, "user-written current", "Set it to 1, for the standard profiles.")
    if not file.choice("CurrMod", range(3)):
        return
    deck.put(file, "current.shear", 1 / 7)
    for section, speed, heading in (
        ("current", "CurrSSV0", "CurrSSDir"),
        ("current.uniform", "CurrDIV", "CurrDIDir"),
        ("current.near_surface", "CurrNSV0", "CurrNSDir"),
    ):
        if file.number(speed):
            deck.copy(file, section, speed=speed)
            deck.put(file, f"{section}.heading", file.number(heading, file.number("WaveDir")))
    if file.number("CurrNSV0"):
        deck.copy(file, "current.near_surface", depth="CurrNSRef")
