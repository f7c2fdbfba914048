//! Scenarios that say what they do not know, and all that carries it through.

#[cfg(unix)]
mod browser;
mod carried;
mod files;
mod posteriors;
#[cfg(unix)]
mod report;

const SURVEYED: &str = include_str!("../../cases/uncertain/surveyed.ron");
