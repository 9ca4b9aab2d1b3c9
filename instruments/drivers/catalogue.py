"""The supported models, under the keys that a lane's settings store."""

from instruments.drivers.elm327 import Elm327, Elm327At9600, Elm327At115200
from instruments.drivers.kinds import Analyser, Dynamometer, ObdAdapter, Tachometer, WeatherStation
from instruments.drivers.mqw50a import Mqw50a
from instruments.drivers.rpm5300 import Rpm5300
from instruments.drivers.wxt import Wxt
from instruments.drivers.xincheng import Xincheng, XinchengBeforeV8

ANALYSERS: dict[str, type[Analyser]] = {"mqw50a": Mqw50a}
DYNAMOMETERS: dict[str, type[Dynamometer]] = {"xincheng": Xincheng, "xincheng_before_v8": XinchengBeforeV8}
TACHOMETERS: dict[str, type[Tachometer]] = {"rpm5300": Rpm5300}
WEATHER_STATIONS: dict[str, type[WeatherStation]] = {"wxt": Wxt}
OBD_ADAPTERS: dict[str, type[ObdAdapter]] = {
    "elm327": Elm327,
    "elm327_9600": Elm327At9600,
    "elm327_115200": Elm327At115200,
}
