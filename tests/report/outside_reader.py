"""Prints as JSON what MNE reads from an EDF or BDF file, or openpyxl from a workbook."""

import json
import sys
from typing import Any


def read_waveforms(path: str) -> dict[str, Any]:
    """Each channel is read alone, since MNE would resample them to one rate."""
    import mne

    mne.set_log_level("ERROR")
    whole = mne.io.read_raw(path)
    channels = []
    for name in whole.ch_names:
        alone = mne.io.read_raw(path, exclude=[other for other in whole.ch_names if other != name])
        channels.append(
            {"name": name, "rate_hz": alone.info["sfreq"], "values": alone.get_data()[0].tolist()}
        )
    notes = [
        f"{note['onset']:.3f}+{note['duration']:.3f} {note['description']}"
        for note in whole.annotations
    ]
    return {"channels": channels, "annotations": "\n".join(notes)}


def read_workbook(path: str) -> list[list[str]]:
    """Each cell is the letter of its type, a colon and its value."""
    import openpyxl

    rows = openpyxl.load_workbook(path).active.iter_rows()
    return [[f"{cell.data_type}:{cell.value}" for cell in row] for row in rows]


if __name__ == "__main__":
    file = sys.argv[1]
    contents = read_workbook(file) if file.endswith(".xlsx") else read_waveforms(file)
    print(json.dumps(contents, ensure_ascii=False))
