import subprocess
import sys
import zipfile
from pathlib import Path

from tests.processes import clean_environment, emlane

CHECKOUT = Path(__file__).parents[2]


def test_the_wheel_carries_its_templates_and_static_files_and_works_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, CHECKOUT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert {path.name for path in (tmp_path / "site").iterdir() if path.suffix != ".dist-info"} == {
        "instruments",
        "lanes",
        "reports",
    }

    manage = [sys.executable, "-P", "-m", "django", "findstatic", "js/kiosk.js", "--settings", "lanes.site.settings"]
    environment = {"PYTHONPATH": str(tmp_path / "site"), "PYTHONSAFEPATH": "1", "EMLANE_DATA": str(tmp_path / "data")}
    found = subprocess.run(manage, env=clean_environment(**environment), capture_output=True, text=True, check=True)
    assert str(tmp_path / "site/lanes/site/static/js/kiosk.js") in found.stdout
    assert emlane("selftest", "asm", "--out", tmp_path / "out", **environment).returncode == 0


def test_manage_py_works_as_django_developers_expect(tmp_path):
    def manage(*arguments, **environment):
        env = clean_environment(EMLANE_DATA=str(tmp_path), **environment)
        return subprocess.run(
            [sys.executable, CHECKOUT / "manage.py", *arguments], env=env, capture_output=True, text=True
        )

    assert manage("migrate").returncode == 0
    assert manage("createsuperuser", "--noinput", "--username", "root", DJANGO_SUPERUSER_PASSWORD="x").returncode == 0
    assert "authority" in emlane("account", "list", "--data", tmp_path).stdout
    assert '"accounts.user"' in manage("dumpdata").stdout
    assert "static files copied" in manage("collectstatic", "--noinput").stdout
    assert " passed" in manage("test", str(CHECKOUT / "tests/methods/test_corrections.py")).stdout
