/* Each asks, and then changes a recording that has ended. */
#pragma once

#include "app/workspace.h"
#include "store/recordings.h"

void myaku_ask_to_move_recording(MyakuWorkspace *workspace, const MyakuRecording *recording);
void myaku_ask_to_erase_recording(MyakuWorkspace *workspace, const MyakuRecording *recording);
void myaku_ask_for_recording_note(MyakuWorkspace *workspace, const MyakuRecording *recording);
