//! The rules that reconcile two sides which seek different numbers of partners or contacts.

/// How Activity pairing reconciles the two sexes' demand for partners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Balance {
    #[default]
    Harmonic,
    Geometric,
    Minimum,
    Male,
    Female,
}
