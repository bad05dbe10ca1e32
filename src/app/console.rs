//! On Windows the program is a console program, so that a shell waits for its commands. A double click therefore
//! brings a console too, which the window has no use for.

use std::io::{IsTerminal, stderr, stdin, stdout};

use windows_sys::Win32::System::Console::{
    FreeConsole, GetConsoleProcessList, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
};

/// Closes a console that was made for this program alone. A terminal that started it stays attached.
pub fn close_if_unshared() {
    let mut processes = [0; 2];
    // SAFETY: the list has room for as many numbers as the call is told.
    if unsafe { GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) } != 1 {
        return;
    }
    let streams = [
        (STD_INPUT_HANDLE, stdin().is_terminal()),
        (STD_OUTPUT_HANDLE, stdout().is_terminal()),
        (STD_ERROR_HANDLE, stderr().is_terminal()),
    ];
    // With handles to a closed console, no further process could be started to try another back end.
    for (stream, _) in streams.into_iter().filter(|&(_, is_the_console)| is_the_console) {
        // SAFETY: a null handle means that there is no such stream, and the standard library allows that.
        unsafe { SetStdHandle(stream, std::ptr::null_mut()) };
    }
    // SAFETY: it takes no arguments, and no stream refers to the console any longer.
    unsafe { FreeConsole() };
}
