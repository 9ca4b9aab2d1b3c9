"""The heat builds, the diurnal phase and the hot soak. Each goes on from wherever its logbook says that it is."""

from dataclasses import replace
from itertools import count

from lanes.methods.evaporative import rules
from lanes.methods.evaporative.cycle import CYCLES
from lanes.methods.evaporative.rules import DIURNAL, HEAT_BUILDS, HOT_SOAK, HOUR_S, MINUTE_S
from lanes.runner.evaporative.chamber import Chamber
from lanes.runner.evaporative.gas import has_taken, purge, zero_and_span
from lanes.runner.evaporative.logbook import Logbook
from lanes.runner.evaporative.shed import Shed, ShedCue, ShedSteps, Work

PAUSE_S = rules.MAX_PAUSE_S - 8  # before the end of a measured hour
FINAL_READING_WITHIN_S = 25  # 7.4.6 allows 30
READY_BEFORE_DRIVE_ENDS_S = 8 * MINUTE_S
UNSTEADY_AFTER_S = 10 * MINUTE_S

_RAMP_K_PER_S = rules.RAMP_K_PER_MIN / MINUTE_S
_CAPPING_K = rules.CAP_AT_K + 0.3  # the fuel is held here until its tank is closed
_MARGIN_K = 0.1


def work_for(shed: Shed, book: Logbook) -> Work | None:
    """None while the test has no need of the enclosure. From the diurnal phase to its end, it has."""
    events = book.events
    build = next((each for each in HEAT_BUILDS if f"{each}_begun" in events and f"{each}_ended" not in events), None)
    if book.is_over or f"{HOT_SOAK}_ended" in events or not (build or f"{DIURNAL}_begun" in events):
        return None
    steps = _heat(Chamber(shed, book, build)) if build else _measure(shed, book)
    return Work(book.number, _while_open(book, steps), book.end, lambda: book.journal.failing, outlasts_restart=True)


def _while_open(book: Logbook, steps: ShedSteps[None]) -> ShedSteps[None]:
    """The lane can end a test too, by breaking off its drive."""
    while not book.is_over and (cue := next(steps, None)):
        yield cue


def _measure(shed: Shed, book: Logbook) -> ShedSteps[None]:
    if f"{DIURNAL}_connected" not in book.events:
        yield from _purge(shed, book)
        yield from _calibrate(shed, book, DIURNAL)
    if f"{DIURNAL}_ended" not in book.events:
        yield from _heat(Chamber(shed, book, DIURNAL))
    while f"{HOT_SOAK}_ended" not in book.events:
        yield from _hot_soak(Chamber(shed, book, HOT_SOAK))


def _purge(shed: Shed, book: Logbook) -> ShedSteps[None]:
    """Room air may never be as steady as is asked. What is steady enough is then the operator's word."""
    asks_s = shed.now_s + UNSTEADY_AFTER_S
    for cue in purge(shed):
        if (answer := shed.take_answer()) is not None:
            book.note("purge_cut_short", **answer)
            return
        yield cue if shed.now_s < asks_s else replace(cue, prompt="unsteady", question="unsteady")


def _zero_and_span(shed: Shed, book: Logbook, phase: str, when: str, within_s: float) -> ShedSteps[bool]:
    """Whether it took, in time to be back on the sample. No bottle is left flowing for an FID that does not answer."""
    steps, give_up_s = zero_and_span(shed), shed.now_s + within_s - shed.config.flush_s - 10
    try:
        while shed.now_s < give_up_s:
            yield next(steps)
    except StopIteration as ended:
        book.write("calibration", {"phase": phase, "when": when, **ended.value})
        return has_taken(ended.value)
    return False


def _calibrate(shed: Shed, book: Logbook, phase: str) -> ShedSteps[None]:
    """7.2.3, 7.4.2. It has no longer than the hour's pause, so an FID too slow for that is found now."""
    for attempt in count():
        if (yield from _zero_and_span(shed, book, phase, "before", PAUSE_S)):
            return
        yield from shed.ask(ShedCue("not_calibrated"), f"calibrate/{attempt}")


def _heat(chamber: Chamber) -> ShedSteps[None]:
    shed, book, phase = chamber.shed, chamber.book, chamber.phase
    if f"{phase}_connected" not in book.events:
        cue = ShedCue("bring_in" if chamber.is_measured else "connect", phase=phase, purging=chamber.is_measured)
        book.mark(f"{phase}_connected", **(yield from shed.ask(cue, "connected")))
    if f"{phase}_started" not in book.events:
        yield from _warm(chamber)
    yield from _hour(chamber)


def _warm(chamber: Chamber) -> ShedSteps[None]:
    """7.2.7 and 7.2.8: to 287 K with the cap off, and on to 289 K once tank and enclosure are closed."""
    shed, book, capped = chamber.shed, chamber.book, f"{chamber.phase}_capped"
    aim_k, aimed_s, was_capping = 0.0, shed.now_s, False
    while True:
        if shed.cue.question == "capped" and (answer := shed.take_answer()) is not None:
            book.mark(capped, **answer)
        tanks_k, is_closed = chamber.tanks_k, capped in book.events and (chamber.is_sealed or not chamber.is_measured)
        coldest_k, warmest_k = (min(tanks_k), max(tanks_k)) if tanks_k else (0, 0)
        was_capping |= warmest_k >= rules.CAP_AT_K
        is_too_warm = warmest_k > rules.START_K + rules.START_WITHIN_K
        if is_closed and _may_begin(coldest_k, warmest_k) and chamber.reads_whole:
            chamber.log()
            return
        chamber.log_lead_in()
        top_k, rise_k_per_s = (rules.START_K + 0.2, _RAMP_K_PER_S) if is_closed else (_CAPPING_K, 2 * _RAMP_K_PER_S)
        # The aim never runs away from a tank that is slow, or that has been without heat.
        aim_k = min(max(aim_k + rise_k_per_s * (shed.now_s - aimed_s), coldest_k), coldest_k + 1, top_k)
        aimed_s, cue = shed.now_s, ShedCue("warming", phase=chamber.phase)
        if is_too_warm:
            cue = replace(cue, prompt="too_warm")
        elif capped in book.events and not is_closed:
            cue = replace(cue, prompt="close_door")
        elif was_capping and not is_closed:
            cue = replace(cue, prompt="cap_tanks", question="capped")
        yield chamber.heat(cue, [aim_k] * len(book.tanks_l), rise_k_per_s * (aim_k < top_k))


def _may_begin(coldest_k: float, warmest_k: float) -> bool:
    """As the coldest tank reaches 289 K, or sooner if the warmest is about to be too warm. Never already void."""
    low_k, high_k = (rules.START_K + sign * rules.START_WITHIN_K for sign in (-1, 1))
    is_due = coldest_k >= rules.START_K - _MARGIN_K or warmest_k >= high_k - 4 * _MARGIN_K
    is_valid = low_k + _MARGIN_K <= coldest_k and warmest_k <= min(high_k, coldest_k + rules.TANKS_WITHIN_K - _MARGIN_K)
    return is_due and is_valid


def _hour(chamber: Chamber) -> ShedSteps[None]:
    """7.2.9 to 7.2.11, and 7.4.6 to 7.4.8. The hour is the clock's, so one that a restart broke into ends on time."""
    book, phase = chamber.book, chamber.phase
    is_owed = chamber.is_measured and all((each["phase"], each["when"]) != (phase, "end") for each in book.calibrations)
    pause: ShedSteps[None] | None = None
    while (elapsed_s := chamber.elapsed_s) < HOUR_S + FINAL_READING_WITHIN_S * (not chamber.reads_whole):
        if is_owed and elapsed_s >= HOUR_S - PAUSE_S:
            chamber.log()
            is_owed, pause = False, _pause(chamber)
        cue = next(pause, None) if pause else None
        chamber.log_if_due(is_paused=cue is not None)
        cue = cue or ShedCue("measuring" if chamber.is_measured else "heating")
        cue = replace(cue, phase=phase, seconds_left=max(HOUR_S - elapsed_s, 0), seconds_total=HOUR_S)
        if phase != HOT_SOAK:
            aims_k = [rules.ramp_k(first_k, elapsed_s) for first_k in chamber.origin.tanks_k] if chamber.origin else []
            cue = chamber.heat(cue, aims_k, _RAMP_K_PER_S)
        yield cue
    chamber.log(is_last=True)


def _pause(chamber: Chamber) -> ShedSteps[None]:
    """The zero and span before the end give way to the final reading, which cannot wait."""
    shed = chamber.shed
    yield from _zero_and_span(shed, chamber.book, chamber.phase, "end", HOUR_S - chamber.elapsed_s)
    yield ShedCue("measuring")
    while shed.hc_ppmc is None and not shed.fid.fault:
        yield ShedCue("measuring")


def _hot_soak(chamber: Chamber) -> ShedSteps[None]:
    """A door that is opened again while there is still time to seal it takes the start back."""
    book, started = chamber.book, f"{HOT_SOAK}_started"
    if started not in book.events:
        yield from _await_sealing(chamber)
    for cue in _hour(chamber):
        limits = (each for each in rules.HAND_OVER if each.event == started and each.after in book.events)
        if chamber.is_open and all(book.since_s(each.after) < (each.most_s or 0) for each in limits):
            book.note("sealed_again", undoes=[started])
            return
        yield cue


def _await_sealing(chamber: Chamber) -> ShedSteps[None]:
    """7.4.1 to 7.4.5. Sealing the door after the drive starts the hour, whether or not anyone has tapped anything."""
    shed, book = chamber.shed, chamber.book
    getting_ready, was_open = _get_ready(shed, book), "engine_off" in book.events
    while not (was_open and chamber.is_sealed):
        was_open |= "drive_ended" in book.events and chamber.is_open
        if "engine_off" in book.events:
            chamber.log_lead_in()
            yield ShedCue("seal_in")
        else:
            yield replace(next(getting_ready), purging=True)
    chamber.log()


def _get_ready(shed: Shed, book: Logbook) -> ShedSteps[None]:
    """The purge fan runs throughout, so the FID need not wait for it."""
    begins_s = CYCLES["drive"].duration_s - READY_BEFORE_DRIVE_ENDS_S
    while "drive_started" not in book.events or book.since_s("drive_started") < begins_s:
        yield ShedCue("airing")
    if not any(each["phase"] == HOT_SOAK and has_taken(each) for each in book.calibrations):
        yield from _calibrate(shed, book, HOT_SOAK)
    yield from purge(shed)
    while True:
        yield ShedCue("ready")
