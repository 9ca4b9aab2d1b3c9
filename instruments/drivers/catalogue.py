"""The supported models, under the keys that a lane's settings store."""

from collections.abc import Mapping
from typing import Any

from instruments.drivers.ak import AkFid
from instruments.drivers.base import Driver
from instruments.drivers.elm327 import Elm327, Elm327At9600, Elm327At115200
from instruments.drivers.enclosure import EnclosureController
from instruments.drivers.kinds import Analyser, Dynamometer, ObdAdapter, Tachometer, WeatherStation
from instruments.drivers.modbus_weather import DwspT5, ModbusWeather
from instruments.drivers.mqw50a import Mqw50a
from instruments.drivers.nha503 import Nha503, Nha503Old, Nha503V, Nha506I
from instruments.drivers.nhc03 import Nhc03
from instruments.drivers.rpm5300 import Rpm5300
from instruments.drivers.vmt2000 import Vmt2000
from instruments.drivers.wxt import Wxt
from instruments.drivers.xincheng import Xincheng, XinchengBeforeV8

ANALYSERS: dict[str, type[Analyser]] = {
    "mqw50a": Mqw50a,
    "nha503": Nha503,
    "nha503_old": Nha503Old,
    "nha503v": Nha503V,
    "nha506i": Nha506I,
}
DYNAMOMETERS: dict[str, type[Dynamometer]] = {
    "xincheng": Xincheng,
    "xincheng_before_v8": XinchengBeforeV8,
    "nhc03": Nhc03,
}
TACHOMETERS: dict[str, type[Tachometer]] = {"rpm5300": Rpm5300, "vmt2000": Vmt2000}
WEATHER_STATIONS: dict[str, type[WeatherStation]] = {"wxt": Wxt, "dwsp_t5": DwspT5, "modbus": ModbusWeather}
OBD_ADAPTERS: dict[str, type[ObdAdapter]] = {
    "elm327": Elm327,
    "elm327_9600": Elm327At9600,
    "elm327_115200": Elm327At115200,
}
BY_KIND: Mapping[str, Mapping[str, type[Driver[Any]]]] = {
    "analyser": ANALYSERS,
    "dynamometer": DYNAMOMETERS,
    "tachometer": TACHOMETERS,
    "weather": WEATHER_STATIONS,
    "obd": OBD_ADAPTERS,
}
OF_THE_ENCLOSURE: Mapping[str, type[Driver[Any]]] = {"fid": AkFid, "enclosure": EnclosureController}
BY_MODEL = {model: driver for models in (*BY_KIND.values(), OF_THE_ENCLOSURE) for model, driver in models.items()}
