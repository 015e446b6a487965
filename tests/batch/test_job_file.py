import pytest

from designs.support.errors import InputError
from hppda_search.jobs.job import read_job
from hppda_search.jobs.run import plan_batch, run_batch

JOB = """[[search]]
K = "3-5"          # a range
K_prime = [3, 4]
max_rows = [64, 32]
seeds = [0]
seconds = 10
"""


def test_dry_run_lists_every_combination_and_writes_nothing(hppda, tmp_path):
    (tmp_path / "job.toml").write_text(JOB)
    plan = hppda("batch", "job.toml", "--dry-run", "--json").json
    cells = [(5, 4), (5, 3), (4, 4), (4, 3), (3, 3)]
    assert [(task["K"], task["K_prime"], task["max_rows"]) for task in plan["tasks"]] == [
        (*cell, budget) for budget in (32, 64) for cell in cells
    ]
    assert plan["seconds"] == 100
    text = hppda("batch", "job.toml", "--dry-run", "--workers", 4).out
    assert "10 to run, 0 finished already; about 0:01:40 on one core, 0:00:25 on 4" in text
    assert [path.name for path in tmp_path.iterdir()] == ["job.toml"]


def test_tables_keep_their_order_and_share_no_task(hppda):
    small = {"K": 5, "K_prime": 3, "max_rows": 16}
    plan = plan_batch([small, {**small, "K": ["5-6", 9]}, {**small, "trials": 7}])
    assert [(s.slot.users, s.trials) for s in plan.searches] == [
        (5, None),
        (9, None),
        (6, None),
        (5, 7),
    ]


@pytest.mark.parametrize(
    "content",
    [
        JOB.encode("utf-8-sig"),
        f"```toml\n{JOB}```\n".encode(),
        JOB.replace("\n", "\r\n").encode("utf-16"),
        ("# Größe\n" + JOB).encode("cp1252"),
        ("Overnight sweep, K = 3 to 5\n\n" + JOB).encode(),
        ('title = "Sweep"\nversion = 1\n' + JOB).encode(),
        JOB.replace("[[search]]", "[search]").replace(" = ", "\xa0= ").encode(),
    ],
)
def test_untidy_files_read_like_the_clean_one(tmp_path, content):
    (tmp_path / "clean.toml").write_text(JOB)
    (tmp_path / "untidy.toml").write_bytes(content)
    assert read_job(tmp_path / "untidy.toml") == read_job(tmp_path / "clean.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("max_rows", "max_row", "line 10: unknown key 'max_row'; did you mean max_rows?"),
        ("K_prime", "k_prime", "line 9: unknown key 'k_prime'; did you mean K_prime?"),
        ("K_prime", "K'", "write K_prime for K'"),
        ("[[search]]", "[[serach]]", "line 7: unknown key 'serach'; did you mean search?"),
        ('"3-5"', "3-5", "put a range in quotes"),
        ('"3-5"', '"5-3"', "line 8: K: the range 5-3 runs backwards"),
        ('"3-5"', "true", "line 8: K: takes a whole number"),
        ('"3-5"', "2", "line 9: K_prime: every K' is greater"),
        ('"3-5"', "127", "line 8: K: K = 127 and K' = 4 give"),
        ("K_prime = [3, 4]", "", "line 7: this table needs the key K_prime"),
        ("[64, 32]", "[]", "line 10: max_rows: the list is empty"),
        ("[64, 32]", "[32, 5000]", "line 10: max_rows: a search handles"),
        ("[0]", "[-1]", "line 11: seeds: must be 0 or more"),
        ("[0]", "[0.5]", "line 11: seeds: takes a whole number"),
        ("[0]", '"0-99999999999999"', "line 11: seeds: more values than the limit"),
        ("[0]", '"1-100000"', "line 7: 1,000,000 more tasks are past the limit"),
        ("= 10", "= nan", "line 12: seconds: must be above 0"),
        ("= 10", "= [1, 2]", "line 12: seconds: takes one number"),
        ("= 10", "= 10\ntrials = 5", "line 13: trials: give seconds or trials"),
        ("= 10", "= 10\ndeadline = 5", "line 13: deadline: must be more than"),
        ("= 10", "= 10\nseconds = 5", "line 13: 'seconds = 5' is not valid TOML"),
    ],
)
def test_a_mistake_is_placed_before_any_work(hppda, tmp_path, old, new, message):
    (tmp_path / "job.toml").write_text(JOB + JOB.replace(old, new))
    outcome = hppda("batch", "job.toml")
    assert outcome.code == 2
    assert outcome.err.startswith("error: job.toml: line ") and outcome.err.count("\n") == 1
    assert message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["job.toml"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seconds = 5\n" + JOB, "line 1: seconds belongs under"),
        ("version = 2\n" + JOB, "upgrade hppda-search"),
        ("search = 3", "start each table with"),
        ("# nothing", "at least one"),
        ("search = " + "[" * 5000, "nested"),
    ],
)
def test_mistakes_outside_the_tables(tmp_path, text, message):
    (tmp_path / "job.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_job(tmp_path / "job.toml")


def test_workers_and_scheduler_exclude_each_other():
    with pytest.raises(InputError, match="not both"):
        run_batch([{"K": 5, "K_prime": 3}], workers=2, client=object())


def test_widest_keeps_the_slots_furthest_below_their_ceiling(tmp_path, monkeypatch):
    from hppda_search import lookup, plan_batch
    from hppda_search.catalog.ceilings import stored_ceiling

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)
    table = {"K": "8-14", "K_prime": 4, "max_rows": 32, "seeds": [0, 1], "widest": 3}
    gaps = {
        users: stored_ceiling(None, users, 4, 32).score - lookup(users, 4, max_rows=32).score
        for users in range(8, 15)
    }
    planned = [gaps[search.slot.users] for search in plan_batch([table]).searches]
    assert planned == 2 * sorted(gaps.values(), reverse=True)[:3]
    with pytest.raises(InputError, match="widest: takes a whole number from 1"):
        plan_batch([table | {"widest": 0}])
