"""Drives the page in headless Chromium."""

import json
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

FLAGS = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
JOB_ROWS = "#tables tbody tr:not(.event)"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=[*FLAGS.split(), "--disable-sync"]
        )


@pytest.fixture
def show(browser, stepsched, tmp_path):
    """Writes a page and opens it. The test fails if the page reports a fault or asks for any other file."""
    faults, contexts = [], []

    def open_page(*arguments, **options):
        stepsched(*arguments, "-o", "page.html")
        address = (tmp_path / "page.html").as_uri()
        # The reader's zone is not the plan's.
        contexts.append(browser.new_context(timezone_id="Asia/Tokyo", offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address, timeout=300_000)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def rows(page):
    return page.eval_on_selector_all(JOB_ROWS, "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")


def picture(page):
    return page.evaluate(
        """async () => {
            await new Promise(requestAnimationFrame);
            return document.getElementById("chart").toDataURL();
        }"""
    )


def point_at(page, share):
    """A point in the plan's first lane, this share of the way along the axis."""
    box = page.locator("#chart").bounding_box()
    return box["x"] + 48 + share * (box["width"] - 56), box["y"] + 64


def printed_pages(page, tmp_path):
    page.pdf(path=tmp_path / "page.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "page.pdf", "-"], text=True)
    return text.split("\f")[:-1]


def test_the_figures_and_the_wait_are_shown(show, paper):
    page = show("solve", *paper)
    # B, A, C ends at 18 + 25 + 37 = 80, and the file's A, B, C at 16 + 29 + 41 = 86.
    expect(page.locator(".figures .value")).to_have_text(["80", "6", "37", "20"])
    expect(page.locator("tr.event")).to_have_text(["Wait 2 for the change", "Change at 20"])
    for time, words in [(9, "BPosition in the plan1"), (19, "A wait before A"), (30, "Start25End37")]:
        page.mouse.move(*point_at(page, time / 41))
        expect(page.locator("#tip")).to_contain_text(words)


def assert_lists_the_table(page, table, machines):
    expected = [re.split(r" {2,}", line.strip()) for line in table.splitlines() if re.match(r" *\d+ {2,}", line)]
    expected = [cells if machines > 1 else cells[:2] + cells[3:] for cells in expected]
    assert expected
    assert [row[: len(expected[0])] for row in rows(page)] == expected


@pytest.mark.parametrize(
    ("jobs", "options"),
    [
        ("9007199254740993,9007199254740991 12345678901234567,3 1,1", "--date 2"),
        ("0.1,0.000000001 0.3,0.2 12345678.123456789,7 0,0", "--date 0.35"),
        ("0:20,0:07 36:00,1:02:03 0:00:01.5,0:20", "--date 0:30"),
        # The clocks go forward, and then back, just as a job ends.
        ("1,1 1,1 0,0 2.5,2", "--date 3 --unit h --start 2026-03-29T01:00[Europe/Berlin]"),
        ("1,1 1,1 1,1 2.5,2", "--date 3 --unit h --start 2026-10-25T01:00[Europe/Berlin]"),
        ("12,12 12,12 30,20", "--date 3 --unit h --start 2026-03-02T00:00Z --holiday 2026-03-04"),
    ],
)
def test_the_list_is_the_commands_own_table_to_the_last_digit(show, stepsched, tmp_path, jobs, options):
    (tmp_path / "jobs.csv").write_text("\n".join(["before,after", *jobs.split()]))
    arguments = ["solve", "jobs.csv", *options.split()]
    assert_lists_the_table(show(*arguments), stepsched(*arguments), machines=1)


@pytest.mark.parametrize("machines", [1, 4])
def test_the_workshop_is_listed_in_working_hours(show, tmp_path, workshop, machines):
    page = show("solve", *workshop, "--date", "2026-03-04", "--machines", machines, "--gap", 0.01, "-o", "plan.txt")
    assert_lists_the_table(page, (tmp_path / "plan.txt").read_text(), machines)


def test_names_stay_text(show, awkward_names):
    page = show("solve", "awkward.csv", "--date", 0)
    shown = [name.replace("\x1b", "\\u{1b}") for name in awkward_names]
    assert [(row[1], row[6]) for row in rows(page)] == list(zip(shown, shown, strict=True))
    page.get_by_role("button", name=shown[1]).click()
    page.mouse.move(*point_at(page, 0.1))
    expect(page.locator("#chosen strong, #tip strong")).to_have_text([shown[1], shown[1]])
    assert (page.title(), page.locator("b:not(:empty)").count()) == ("Plan for 6 jobs", 0)
    page.fill("#search", ".*")
    assert [row[1] for row in rows(page)] == shown[-1:]


def test_the_search_covers_the_other_columns_and_marks_the_chart(show, workshop):
    page = show("solve", *workshop, "--date", "2026-03-09")
    impellers, whole = [row for row in rows(page) if row[6] == "Impeller"], picture(page)
    page.fill("#search", "iMPELL")
    assert rows(page) == impellers != []
    assert picture(page) != whole
    page.fill("#search", "no such job")
    expect(page.locator("#count")).to_have_text("0 jobs with “no such job”")


def test_the_pointer_zooms_and_moves_the_chart(show, paper):
    page = show("solve", *paper)
    whole = picture(page)
    # From 0..41 to the middle half, 10.25..30.75, whose right end is in C.
    page.click("#zoom-in")
    assert picture(page) != whole
    page.mouse.move(*point_at(page, 0.99))
    expect(page.locator("#tip strong")).to_have_text("C")
    page.mouse.move(*point_at(page, 0.2))
    page.mouse.down()
    page.mouse.move(*point_at(page, 0.9))
    page.mouse.up()
    picture(page)
    page.mouse.move(*point_at(page, 0.99))
    expect(page.locator("#tip strong")).to_have_text("A")
    page.click("#zoom-all")
    assert picture(page) == whole
    page.keyboard.down("Control")
    page.mouse.move(*point_at(page, 0.5))
    page.mouse.wheel(0, -100)
    page.wait_for_function("whole => document.getElementById('chart').toDataURL() !== whole", arg=whole)


def test_the_keyboard_reaches_every_job(show, workshop):
    page = show("solve", *workshop, "--date", "2026-03-04", "--machines", 2, "--gap", 0.01)
    lanes = [[row[1] for row in rows(page) if row[2] == machine] for machine in "12"]
    for _ in range(6):
        page.keyboard.press("Tab")
    expect(page.locator("#chart")).to_be_focused()
    for keys, name in [(["ArrowRight"] * 3, lanes[0][2]), (["ArrowDown", "End"], lanes[1][-1])]:
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator("#chosen strong, tr[aria-current] button")).to_have_text([name, name])
    whole = picture(page)
    page.keyboard.press("+")
    assert picture(page) != whole
    page.keyboard.press("0")
    assert picture(page) == whole


def test_long_names_are_whole_on_screen_and_on_paper(show, tmp_path):
    names = [f"{'Gearbox housing, left half, second operation, ' * 3}order {job}z" for job in range(300)]
    lines = [f'"{name}",{20 + job % 50},{5 + job % 13}' for job, name in enumerate(names)]
    (tmp_path / "jobs.csv").write_text("\n".join(["job,before,after", *lines]))
    page = show("solve", "jobs.csv", "--date", 2000)
    assert sorted(row[1] for row in rows(page)) == sorted(names)
    assert page.locator("#tables").evaluate("frame => frame.scrollWidth <= frame.clientWidth")
    assert len(set(re.findall(r"\d+z", "".join(printed_pages(page, tmp_path))))) == 300


def test_each_machine_is_printed_on_pages_of_its_own(show, tmp_path, workshop):
    page = show("solve", *workshop, "--date", "2026-03-04", "--machines", 4, "--gap", 0.01)
    listed = rows(page)
    chart, *lists = printed_pages(page, tmp_path)
    assert "Jobs finished" in chart and "Zoom" not in chart
    assert len(lists) == 4
    for machine, text in zip("1234", lists, strict=True):
        assert re.findall(r"W-\d+", text) == [row[1] for row in listed if row[2] == machine]
    assert rows(page) == listed


def test_without_a_script_the_figures_and_the_chart_remain(show, paper):
    page = show("solve", *paper, java_script_enabled=False)
    expect(page.locator("#still svg")).to_be_visible()
    expect(page.locator(".figures")).to_contain_text("Proven optimal")


@pytest.mark.parametrize(("jobs", "machines"), [(1_000_000, 1), (1_000_000, 100), (5000, 250)])
def test_a_huge_plan_opens_and_its_last_job_is_found(show, stepsched, tmp_path, jobs, machines):
    stepsched("generate", "--family", "uniform", "--jobs", jobs, "-o", "jobs.csv")
    date = 20 * jobs // machines
    page = show("solve", "jobs.csv", "--date", date, "--machines", machines, "--gap", 0.05, "-o", "plan.json")
    last = json.loads((tmp_path / "plan.json").read_text())["schedule"][-1]
    expect(page.locator("#count")).to_have_text(f"1 to 300 of {jobs} jobs")
    page.click("#next")
    expect(page.locator("#count")).to_have_text(f"301 to 600 of {jobs} jobs")
    page.locator("#chart").focus()
    for key in ["ArrowRight", *["ArrowDown"] * (machines - 1), "End"]:
        page.keyboard.press(key)
    expect(page.locator("#chosen")).to_contain_text(f"Start: {last['start']} · End: {last['end']}")
    expect(page.locator("tr[aria-current] button")).to_have_text(last["job"])


def test_a_sweep_has_its_chart_and_its_table(show, tmp_path, paper):
    (tmp_path / "kept.txt").write_text("B\nA\nC\n")
    page = show("sweep", paper[0], "--dates", "0,20", "--keep", "kept.txt")
    expect(page.locator("svg")).to_contain_text("Keeping the given order")
    expect(page.locator("tbody tr").first.locator("td")).to_have_text(["0", "45", "optimal", "26", "49", "4", "26"])


def test_a_shop_shows_its_stops_its_waits_and_its_late_jobs(show, tmp_path):
    shop = "machine,from,durations\n<b>Mill,,Old\n<b>Mill,10,down\n<b>Mill,12,New\n"
    shop += "Idle,,New\nSaw,,Old\nSaw,1,pause\nSaw,3,Old\n"
    (tmp_path / "shop.csv").write_text(shop)
    (tmp_path / "jobs.csv").write_text("job,Old,New,release,due,machine\nA,6,-,1,7,1\nB,10,4,,14,1\nC,3,-,,,Saw\n")
    page = show("solve", "jobs.csv", "--shop", "shop.csv", "--use", "all")
    # B would not end by 10. C waits through the pause, and so ends at 5.
    assert [row[1:8] for row in rows(page)] == [
        ["A", "<b>Mill", "1", "7", "6", "", "Old"],
        ["B", "<b>Mill", "12", "16", "4", "2", "New"],
        ["C", "Saw", "0", "5", "5", "", "Old"],
    ]
    events = ["Wait 1 for its release", "Wait 3 as the job would not end before the downtime"]
    expect(page.locator("tr.event")).to_have_text([*events, "<b>Mill from 10: down", "<b>Mill from 12: New"])
    expect(page.locator("#legend")).to_contain_text("OldNewWaitsDownPausedThe machine changesLate")
    colours = page.evaluate(
        """() => {
            const chart = document.getElementById("chart");
            const pixels = chart.getContext("2d").getImageData(0, 0, chart.width, 240);
            return [...new Set(new Uint32Array(pixels.data.buffer))];
        }"""
    )
    # Down, paused, late and a change.
    assert {"9aa5b1", "d5dbe2", "e5173f", "b3261e"} <= {colour.to_bytes(4, "little")[:3].hex() for colour in colours}
    page.locator("#chart").focus()
    for key, words in [("End", "Late by: 2 · Takes: 4 (New)"), ("ArrowDown", "1 on Saw")]:
        page.keyboard.press(key)
        expect(page.locator("#chosen")).to_contain_text(words)
