"""A whole visit through the installed window. Usage: test_visit.py BUILD-FOLDER"""

import re
import sys
from pathlib import Path

import tap
from desktop import Program, Widget, wait_for
from installation import Installation, install
from names import unnamed_controls
from sensor import CVRR_PERCENT, HEART_RATE, NAME, Sensor

PATIENT = "試験 <Test> & Patient"
PATIENT_ID = "E2E-1"
CUFF = "128/82"
CVRR_TOLERANCE = 0.15  # percentage points; the ECG has a sample every 4 ms


class Visit:
    def __init__(self, installation: Installation) -> None:
        self.installation = installation
        self.sensor = Sensor()
        self.report = installation.home / "report.pdf"
        self.cvrr = ""  # as the screening showed it
        self.duration_s = 0  # as the window showed it
        self.unnamed: set[str] = set()
        # GTK's file chooser leaks. The tests of each page look for leaks of ours.
        environment = installation.environment(
            G_DEBUG="fatal-warnings", ASAN_OPTIONS="detect_leaks=0"
        )
        self.program = Program(installation.prefix / "bin/myaku", environment)

    def find_window(self) -> None:
        self.window = self.program.window(".*Myaku")
        # Searching the whole window is slow, so its parts are found once.
        self.banner = self.window.find("push button", "Choose Sensor").parent
        self.tabs = self.window.find("page tab list", ".*")
        self.pages = self.window.find("filler", "MyakuMonitorPage").parent.parent

    def quit(self) -> None:
        self.tabs.nearest("push button", "Close").click()
        self.program.wait_for_clean_exit()

    def check_names(self, widget: Widget) -> None:
        (found,) = wait_for("a whole walk", lambda: [set(unnamed_controls(widget))])
        self.unnamed |= found

    def show_page(self, title: str, widget_type: str) -> Widget:
        self.tabs.press(title, role="page tab")
        return self.pages.find("filler", widget_type)

    def dialog(self, title: str) -> Widget:
        dialog = self.program.window(title)
        self.check_names(dialog)
        return dialog

    def close(self, dialog: Widget) -> None:
        dialog.activate("window.close")
        self.program.wait_until_closed(dialog)


def start(visit: Visit) -> None:
    visit.find_window()
    visit.check_names(visit.window)


def register_patient(visit: Visit) -> None:
    visit.window.press("Register Patient")
    dialog = visit.dialog("Register Patient")
    dialog.fill("Name", PATIENT)
    dialog.fill("Birth Date", "1970-03-24")
    dialog.fill("Patient ID", PATIENT_ID)
    dialog.press("Female")
    dialog.press("Register")
    visit.program.wait_until_closed(dialog)
    visit.banner.find("label", re.escape(PATIENT))


def connect_sensor(visit: Visit) -> None:
    visit.banner.press("Choose Sensor")
    dialog = visit.dialog("Sensors")
    dialog.fill("Sensor Address", visit.sensor.address)
    dialog.press("Connect to Address")
    visit.program.wait_until_closed(dialog)
    visit.banner.find("label", NAME)


def shows_beats(waveform: Widget) -> bool:
    said = re.search(r"rate: (\d+).* (\d+) normal, 0 ectopic", waveform.description)
    return said is not None and abs(int(said[1]) - HEART_RATE) <= 2 and int(said[2]) >= 5


def see_waveforms(visit: Visit) -> None:
    page = visit.show_page("Monitor", "MyakuMonitorPage")
    for name in "ECG waveform", "Pulse waveform":
        waveform = page.find("image", name)
        with visit.sensor.hurrying():
            wait_for(f"beats in the {name}", lambda: shows_beats(waveform))


def adjust_gain(visit: Visit) -> None:
    page, sensor = visit.show_page("Monitor", "MyakuMonitorPage"), visit.sensor
    with sensor.hurrying():
        level = page.find("label", r"Pulse \d+%, in the band")
    state = page.find("label", "LED level .*")
    page.press("Manual")
    state.wait_until_named(".*Manual")

    led = sensor.led
    sensor.perfusion /= 2
    with sensor.hurrying():
        level.wait_until_named(r"Pulse \d+%, .*low")
    assert sensor.led == led, "The LED moved although it was set by hand"

    page.press("Adjust Gain")
    with sensor.hurrying():
        wait_for("the true level to be in the band", lambda: 0.5 <= sensor.level <= 0.8)
        level.wait_until_named(r"Pulse \d+%, in the band")


def finish_screening(visit: Visit) -> None:
    page = visit.show_page("Screening", "MyakuScreeningPage")
    page.press("Start Test")
    phase = page.find("label", "Resting")
    page.press("Skip Rest")
    phase.wait_until_named("Testing at Rest")
    with visit.sensor.hurrying():
        phase.wait_until_named("Test Finished")
    visit.cvrr = page.find("label", r"\d+\.\d+%").name.rstrip("%")
    assert abs(float(visit.cvrr) - CVRR_PERCENT) < CVRR_TOLERANCE, f"CVR-R is {visit.cvrr}"


def find_cuff_reading(page: Widget) -> Widget:
    return page.find("list", "Cuff Readings").find("list item", CUFF)


def enter_cuff_reading(visit: Visit) -> None:
    page = visit.show_page("Blood Pressure", "MyakuPressurePage")
    page.fill("Cuff reading", CUFF)
    page.press("Add")
    with visit.sensor.hurrying():
        find_cuff_reading(page).find("label", "Used to calibrate.*")


def stop_measuring(visit: Visit) -> None:
    visit.check_names(visit.window)
    visit.banner.press("Stop")
    visit.banner.find("label", "Saved")
    minutes, seconds = visit.banner.find("label", r"\d+:\d\d").name.split(":")
    visit.duration_s = 60 * int(minutes) + int(seconds)


def export_report(visit: Visit) -> None:
    visit.show_page("Records", "MyakuRecordsPage").press("Export…")
    dialog = visit.dialog("Export Recording")
    dialog.press("Export…")
    chooser = visit.program.window("Export", other_than=dialog)
    chooser.fill("Name.*", str(visit.report))
    chooser.press("Save")
    wait_for("the report", visit.report.exists)
    wait_for("the dialogs to close", lambda: visit.program.windows() == [visit.window])

    text = tap.output_of("pdftotext", "-layout", visit.report, "-")
    for part in PATIENT, PATIENT_ID, NAME, CUFF, visit.cvrr:
        assert part in text, f"The report lacks “{part}”:\n{text}"


def restart(visit: Visit) -> None:
    visit.quit()
    visit.program.launch()
    visit.find_window()


def find_it_all_again(visit: Visit) -> None:
    visit.window.find("list item", re.escape(PATIENT) + ".*").select()
    visit.banner.find("label", re.escape(PATIENT))
    find_cuff_reading(visit.show_page("Blood Pressure", "MyakuPressurePage"))
    records = visit.show_page("Records", "MyakuRecordsPage")
    records.find("label", f".*{NAME}.*")
    records.find("label", f"{visit.cvrr}.*")

    (recording,) = visit.installation.cli_json("recordings", "--patient", PATIENT_ID)
    assert recording["complete"]
    assert abs(recording["duration_s"] - visit.duration_s) <= 1, (recording, visit.duration_s)


def check_import_dialog(visit: Visit, action: str, table: str, title: str) -> None:
    path = visit.installation.home / "table.csv"
    path.write_text(table)
    visit.window.activate(action)
    chooser = visit.program.window("Import a .*")
    chooser.send_key("ctrl+l")
    chooser.fill("GtkFileChooserEntry", str(path))
    chooser.press("Open")
    visit.close(visit.dialog(title))


def every_control_has_a_name(visit: Visit) -> None:
    records = visit.show_page("Records", "MyakuRecordsPage")
    records.press("Export…")
    visit.program.window("Export Recording").press("Preview")
    visit.close(visit.dialog("Report"))

    records.press("Review")
    records.find("push button", ".*Calipers.*")
    visit.check_names(visit.window)

    for action, title in {
        "win.edit-patient": "Edit Patient",
        "win.export-results": "Export .*",
        "win.show-audit": "Audit Trail",
        "win.preferences": "Preferences",
        "win.shortcuts": ".*Shortcuts",
    }.items():
        visit.window.activate(action)
        visit.close(visit.dialog(title))
    check_import_dialog(visit, "win.import-recording", "1\n2\n" * 500, "table.csv")
    check_import_dialog(visit, "win.import-patients", "id,name\nE2E-2,Test\n", "Patient List")
    assert not visit.unnamed, "\n".join(["Without a name:", *sorted(visit.unnamed)])


def end_without_complaint(visit: Visit) -> None:
    visit.quit()


STEPS = [
    start,
    register_patient,
    connect_sensor,
    see_waveforms,
    adjust_gain,
    finish_screening,
    enter_cuff_reading,
    stop_measuring,
    export_report,
    restart,
    find_it_all_again,
    every_control_has_a_name,
    end_without_complaint,
]


def main() -> None:
    with install(Path(sys.argv[1])) as installation:
        visit = Visit(installation)
        try:
            tap.run(STEPS, visit, chained=True)
        finally:
            visit.program.abandon()


if __name__ == "__main__":
    main()
