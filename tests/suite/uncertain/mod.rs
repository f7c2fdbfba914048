//! Scenarios that say what they do not know, and all that carries it through.

mod carried;
mod files;
mod posteriors;

const SURVEYED: &str = include_str!("../../cases/uncertain/surveyed.ron");
