//! `random-mixing` rewritten as mass action, for rebop's macro and for pairlab.

#![allow(clippy::pedantic, reason = "the macro's expansion is not ours")]

use pairlab::Scenario;

const SINGLES: [f64; 8] = [10e3, 9e3, 8e3, 27e3, 20e3, 10e3, 5e3, 35e3];
const RECRUITMENT: [f64; 8] = [1000.0, 900.0, 800.0, 2700.0, 2000.0, 1000.0, 500.0, 3500.0];
const ACTIVITY: [f64; 8] = [3.5, 3.0, 2.5, 3.5, 2.5, 2.45, 2.3, 2.59];
const REMOVAL: f64 = 0.1;
const DISSOLUTION: f64 = 5.0;
const END: f64 = 6.0;

/// β = b b / B at the start. It is a constant to the compiler, which favours rebop.
const fn beta(male: usize, female: usize) -> f64 {
    let demand = ACTIVITY[4] * SINGLES[4]
        + ACTIVITY[5] * SINGLES[5]
        + ACTIVITY[6] * SINGLES[6]
        + ACTIVITY[7] * SINGLES[7];
    ACTIVITY[male] * ACTIVITY[4 + female] / demand
}

// The macro takes only literal reactions, so each couple is written out.
rebop::define_system! {
    ;
    Pairs { M1, M2, M3, M4, F1, F2, F3, F4, P11, P12, P13, P14, P21, P22, P23, P24, P31, P32, P33, P34, P41, P42, P43, P44 }
    arrive_m1: => M1 @ RECRUITMENT[0]
    leave_m1: M1 => @ REMOVAL
    arrive_m2: => M2 @ RECRUITMENT[1]
    leave_m2: M2 => @ REMOVAL
    arrive_m3: => M3 @ RECRUITMENT[2]
    leave_m3: M3 => @ REMOVAL
    arrive_m4: => M4 @ RECRUITMENT[3]
    leave_m4: M4 => @ REMOVAL
    arrive_f1: => F1 @ RECRUITMENT[4]
    leave_f1: F1 => @ REMOVAL
    arrive_f2: => F2 @ RECRUITMENT[5]
    leave_f2: F2 => @ REMOVAL
    arrive_f3: => F3 @ RECRUITMENT[6]
    leave_f3: F3 => @ REMOVAL
    arrive_f4: => F4 @ RECRUITMENT[7]
    leave_f4: F4 => @ REMOVAL
    form_11: M1 + F1 => P11 @ beta(0, 0)
    part_11: P11 => M1 + F1 @ DISSOLUTION
    lose_m11: P11 => F1 @ REMOVAL
    lose_f11: P11 => M1 @ REMOVAL
    form_12: M1 + F2 => P12 @ beta(0, 1)
    part_12: P12 => M1 + F2 @ DISSOLUTION
    lose_m12: P12 => F2 @ REMOVAL
    lose_f12: P12 => M1 @ REMOVAL
    form_13: M1 + F3 => P13 @ beta(0, 2)
    part_13: P13 => M1 + F3 @ DISSOLUTION
    lose_m13: P13 => F3 @ REMOVAL
    lose_f13: P13 => M1 @ REMOVAL
    form_14: M1 + F4 => P14 @ beta(0, 3)
    part_14: P14 => M1 + F4 @ DISSOLUTION
    lose_m14: P14 => F4 @ REMOVAL
    lose_f14: P14 => M1 @ REMOVAL
    form_21: M2 + F1 => P21 @ beta(1, 0)
    part_21: P21 => M2 + F1 @ DISSOLUTION
    lose_m21: P21 => F1 @ REMOVAL
    lose_f21: P21 => M2 @ REMOVAL
    form_22: M2 + F2 => P22 @ beta(1, 1)
    part_22: P22 => M2 + F2 @ DISSOLUTION
    lose_m22: P22 => F2 @ REMOVAL
    lose_f22: P22 => M2 @ REMOVAL
    form_23: M2 + F3 => P23 @ beta(1, 2)
    part_23: P23 => M2 + F3 @ DISSOLUTION
    lose_m23: P23 => F3 @ REMOVAL
    lose_f23: P23 => M2 @ REMOVAL
    form_24: M2 + F4 => P24 @ beta(1, 3)
    part_24: P24 => M2 + F4 @ DISSOLUTION
    lose_m24: P24 => F4 @ REMOVAL
    lose_f24: P24 => M2 @ REMOVAL
    form_31: M3 + F1 => P31 @ beta(2, 0)
    part_31: P31 => M3 + F1 @ DISSOLUTION
    lose_m31: P31 => F1 @ REMOVAL
    lose_f31: P31 => M3 @ REMOVAL
    form_32: M3 + F2 => P32 @ beta(2, 1)
    part_32: P32 => M3 + F2 @ DISSOLUTION
    lose_m32: P32 => F2 @ REMOVAL
    lose_f32: P32 => M3 @ REMOVAL
    form_33: M3 + F3 => P33 @ beta(2, 2)
    part_33: P33 => M3 + F3 @ DISSOLUTION
    lose_m33: P33 => F3 @ REMOVAL
    lose_f33: P33 => M3 @ REMOVAL
    form_34: M3 + F4 => P34 @ beta(2, 3)
    part_34: P34 => M3 + F4 @ DISSOLUTION
    lose_m34: P34 => F4 @ REMOVAL
    lose_f34: P34 => M3 @ REMOVAL
    form_41: M4 + F1 => P41 @ beta(3, 0)
    part_41: P41 => M4 + F1 @ DISSOLUTION
    lose_m41: P41 => F1 @ REMOVAL
    lose_f41: P41 => M4 @ REMOVAL
    form_42: M4 + F2 => P42 @ beta(3, 1)
    part_42: P42 => M4 + F2 @ DISSOLUTION
    lose_m42: P42 => F2 @ REMOVAL
    lose_f42: P42 => M4 @ REMOVAL
    form_43: M4 + F3 => P43 @ beta(3, 2)
    part_43: P43 => M4 + F3 @ DISSOLUTION
    lose_m43: P43 => F3 @ REMOVAL
    lose_f43: P43 => M4 @ REMOVAL
    form_44: M4 + F4 => P44 @ beta(3, 3)
    part_44: P44 => M4 + F4 @ DISSOLUTION
    lose_m44: P44 => F4 @ REMOVAL
    lose_f44: P44 => M4 @ REMOVAL
}

/// The pairs at the end of one of rebop's runs.
pub fn rebop_pairs(seed: u64) -> f64 {
    let mut s = Pairs::new();
    s.seed(seed);
    [s.M1, s.M2, s.M3, s.M4, s.F1, s.F2, s.F3, s.F4] = SINGLES.map(|count| count as isize);
    s.advance_until(END);
    [
        s.P11, s.P12, s.P13, s.P14, s.P21, s.P22, s.P23, s.P24, s.P31, s.P32, s.P33, s.P34, s.P41,
        s.P42, s.P43, s.P44,
    ]
    .iter()
    .sum::<isize>() as f64
}

pub fn scenario() -> Result<Scenario, pairlab::Error> {
    let rates = [0, 1, 2, 3].map(|male| [0, 1, 2, 3].map(|female| beta(male, female)));
    let mut scenario = Scenario::load("random-mixing")?;
    scenario.set("preference", "Random")?;
    scenario
        .set("pairing", &format!("MassAction(rates: {rates:?})"))
        .map(|()| scenario)
}
