//! Tests of the program and the library from outside. They are one binary, which builds faster.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "these are tests"
)]

mod agreement;
mod analysis;
mod arrivals;
mod calendar;
mod campaigns;
mod conditions;
mod contact_grids;
#[cfg(unix)]
mod daily_use;
mod data;
mod fits;
mod fuzz;
mod input;
mod invented;
mod kinds;
#[cfg(unix)]
mod links;
mod master;
mod mechanisms;
mod methods;
mod outputs;
mod overlap;
mod papers;
mod people;
mod pictures;
mod pinned;
mod replay;
mod shapes;
mod silent;
mod starts;
mod support;
mod tables;
mod targets;
#[cfg(unix)]
mod terminal;
mod threshold;
mod trends;
mod tutorial;
mod uncertain;
#[cfg(unix)]
mod workbench;
#[cfg(unix)]
mod writing;
