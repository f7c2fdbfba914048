//! Advice that was written for the command line, put so that it can be followed in the workbench.

use crate::scenario::Error;

/// Each phrase that names a flag, and what to say in the workbench instead.
const PHRASES: [(&str, &str); 7] = [
    ("--data FILE (in the workbench, :data FILE)", ":data FILE"),
    (
        "fit with --set concurrency=None",
        "first :set concurrency None",
    ),
    ("`pairlab sweep`", ":sweep"),
    ("add --method", ":set method"),
    ("--method", ":set method"),
    ("with --until", "with :set time.end"),
    (
        "choose other --errors",
        "use `pairlab fit` with other --errors",
    ),
];

pub fn in_workbench_words(advice: &str) -> String {
    PHRASES
        .iter()
        .fold(advice.into(), |advice, (flag, command)| {
            advice.replace(flag, command)
        })
}

/// The error, with each of its fixes in the workbench's words.
pub fn for_workbench(error: Error) -> Error {
    error.with_fixes(in_workbench_words)
}
