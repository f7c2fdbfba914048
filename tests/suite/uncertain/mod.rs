//! Scenarios that say what they do not know, and all that carries it through.

mod carried;
mod files;

const SURVEYED: &str = include_str!("../../cases/uncertain/surveyed.ron");
