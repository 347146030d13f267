import pytest

SQUARE = "id,x,y\na,0,0\nb,1,0\nc,1,1\nd,0,1\n"
HEADER = "file,options,group,reference,status\n"


def bench(cli, write, rows, *words):
    write("square.csv", SQUARE)
    return cli("bench", write("manifest.csv", HEADER + rows), "--iterations", 5, *words)


def test_groups_get_their_mean_gap_and_count(cli, write):
    rows = "square.csv,--variant fstsp --drones 0,slow,4.0,optimal\n"
    rows += "square.csv,--variant fstsp --drones=0 --truck-speed 2 --no-loops,slow,1.6,published\n"
    done = bench(cli, write, rows)
    assert done.exit_code == 0
    assert done.stdout.splitlines()[1].split()[:8] == [
        "slow",
        "2",
        "0",
        "3",
        "2.8",
        "+12.50%",
        "+25.00%",
        "1/2",
    ]


def test_a_result_under_a_proven_optimum_is_a_failure(cli, write):
    done = bench(cli, write, "square.csv,--variant fstsp --drones 0,g,4.1,optimal\n")
    assert done.exit_code == 1
    assert "under the proven optimum" in done.stderr


@pytest.mark.parametrize(
    ("reference", "tolerance", "status", "matched"),
    [("4.030", "1", 0, "1/1"), ("4.030", "0.5%", 1, "1/1"), ("3.970", "1", 0, "1/1"), ("3.970", "", 0, "0/1")],
)
def test_a_tolerance_is_a_percentage_to_either_side(cli, write, reference, tolerance, status, matched):
    write("square.csv", SQUARE)
    rows = f"file,options,reference,status,tolerance\nsquare.csv,--drones 0,{reference},optimal,{tolerance}\n"
    done = cli("bench", write("manifest.csv", rows), "--iterations", 5)
    assert (done.exit_code, done.stdout.splitlines()[1].split()[7]) == (status, matched)


def test_a_failed_case_does_not_stop_the_others(cli, write):
    done = bench(cli, write, "gone.csv,--variant fstsp,g,,\nsquare.csv,--variant fstsp --drones 0,g,,\n")
    assert done.exit_code == 1
    assert done.stdout.splitlines()[1].split()[:4] == ["g", "2", "1", "4"]
    assert "gone.csv" in done.stderr


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("square.csv,--output x,g,,", "line 2: --output is not an option"),
        ("square.csv,,g,many,", "line 2: reference"),
    ],
)
def test_a_wrong_manifest_is_named(cli, write, row, message):
    done = bench(cli, write, row)
    assert done.exit_code == 2
    assert message in done.stderr
