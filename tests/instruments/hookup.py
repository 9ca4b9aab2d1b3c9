"""Any model's driver, on a real pseudo-terminal to its simulator."""

from dataclasses import asdict

from instruments.drivers.catalogue import BY_KIND, BY_MODEL, OF_THE_ENCLOSURE
from instruments.simulators.enclosure_rig import REGISTER_MAP, EnclosureRig
from instruments.simulators.obd import healthy_ecus
from instruments.simulators.rig import STEP_S, Rig

KINDS = {model: kind for kind, models in BY_KIND.items() for model in models} | {
    each: each for each in OF_THE_ENCLOSURE
}
_OPTIONS = {"enclosure": {"points": {name: asdict(point) for name, point in REGISTER_MAP.items()}}}


class Hookup:
    def __init__(self, model):
        self.kind, self.options, self.now_s = KINDS[model], _OPTIONS.get(model, {}), 0.0
        self.rig = EnclosureRig() if model in OF_THE_ENCLOSURE else Rig(models={self.kind: model})
        self.cable = self.rig.cables[self.kind]
        self.driver = BY_MODEL[model].connect(str(self.cable.path), self.options)
        if self.kind == "obd":
            self.rig.obd.powered, self.rig.obd.ecus = True, healthy_ecus("LSVAB4BR7KN123456")
            self.turn()
            self.driver.start_scan()
        while self.driver.reading is None:
            assert self.now_s < 30, self.driver.fault
            self.turn()

    def turn(self):
        self.now_s += STEP_S
        self.driver.poll(self.now_s)
        if isinstance(self.rig, EnclosureRig):
            self.rig.answer()
        self.rig.step(STEP_S)

    def for_s(self, seconds):
        for _ in range(round(seconds / STEP_S)):
            self.turn()

    def is_read_within(self, seconds):
        ends_s = self.now_s + seconds
        while self.driver.reading is None and self.now_s < ends_s:
            self.turn()
        return self.driver.reading is not None

    def close(self):
        self.driver.close()
        self.rig.close()
