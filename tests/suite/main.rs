//! Tests of the program and the library from outside. They are one binary, which builds faster.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "these are tests")]

mod analysis;
mod master;
mod methods;
mod papers;
mod support;
