import shutil
import stat

import pytest

from tests.processes import emlane

STATION = [
    "--station",
    "Test station",
    "--station-code",
    "4401",
    "--username",
    "Boss",
    "--name",
    "Manager",
    "--badge",
    "7",
]
PASSWORD = "a long enough password\n"


@pytest.fixture(scope="module")
def initialised(tmp_path_factory):
    data = tmp_path_factory.mktemp("init") / "data"
    done = emlane("init", "--data", data, *STATION, "--password-stdin", stdin=PASSWORD)
    assert (done.returncode, done.stderr) == (0, "")
    return data


@pytest.fixture
def data(initialised, tmp_path):
    return shutil.copytree(initialised, tmp_path / "data")


def test_init_makes_a_private_folder_with_a_manager_and_an_authority_and_runs_once(initialised):
    modes = [stat.S_IMODE((initialised / name).stat().st_mode) for name in ("", "secret", "keys/signing.key")]
    assert modes == [0o700, 0o600, 0o600]
    listed = emlane("account", "list", "--data", initialised).stdout
    assert listed == "Manager\t7\tmanager\t\tapprove\treview\nLocal authority\t\tauthority\t\n"
    assert emlane("verify", "--data", initialised).returncode == 0
    assert "already set up" in emlane("init", "--data", initialised, *STATION).stderr


@pytest.mark.parametrize(
    ("options", "stdin", "cause"),
    [
        (STATION, "", "A password is needed"),
        ([*STATION, "--password-stdin"], "demo\n", "at least 8"),
        (STATION[2:], "", "--station"),
        ([*STATION, "--lane", "1/2"], "", "letters and digits"),
    ],
)
def test_init_has_no_default_password_and_sets_up_nothing_by_halves(tmp_path, options, stdin, cause):
    done = emlane("init", "--data", tmp_path, *options, stdin=stdin)
    assert (done.returncode, cause in done.stderr) == (2, True)
    assert emlane("account", "list", "--data", tmp_path).stdout == ""


def test_accounts_are_added_changed_and_disabled(data):
    person = ["wang", "--name", "Inspector", "--badge", "8", "--review", "--password-stdin", "--data", data]
    assert emlane("account", "add", *person, stdin=PASSWORD).returncode == 0
    assert "already exists" in emlane("account", "add", *person, stdin=PASSWORD).stderr
    assert emlane("account", "list", "--data", data).stdout.endswith("\nInspector\t8\tinspector\t\treview\n")
    assert "badge number" in emlane("account", "change", "wang", "--badge", "7", "--data", data).stderr
    assert "goes with add or change" in emlane("account", "enable", "wang", "--approve", "--data", data).stderr
    emlane("account", "change", "wang", "--role", "manager", "--no-review", "--approve", "--data", data)
    assert "not a date" in emlane("account", "change", "8", "--until", "soon", "--data", data).stderr
    emlane("account", "change", "8", "--until", "2020-01-31", "--data", data)
    emlane("account", "disable", "WANG", "--data", data)
    assert emlane("account", "list", "--data", data).stdout.endswith("\t2020-01-31\tapprove\tdisabled\texpired\n")


def test_the_demo_and_a_real_lane_never_share_a_folder(data):
    assert "holds a real lane" in emlane("demo", "--data", data).stderr
    (data / "demo").touch()
    assert "passwords are public" in emlane("serve", "--data", data).stderr
