//! The exact engine against the master equation, on tiny populations with every event switched on.

mod equation;
mod graphs;
mod kinds;
mod mechanisms;
mod solver;

use std::collections::BTreeMap;

use self::equation::{Distribution, Meeting, Rules, World};
use crate::support::{misfit, run_ron, worst};

const RON: &str = r#"
    time: (end: 1, sample_every: 1),
    groups: [
        (name: "m1", sex: Male, susceptible: 1, infected: 1), (name: "m2", sex: Male, susceptible: 1),
        (name: "f1", sex: Female, susceptible: 1, recruitment: 0.1), (name: "f2", sex: Female, infected: 1),
        (name: "w", sex: Female, never_pairs: true, susceptible: 1),
    ],
    pairing: Affinity(per_male: 0.9, per_female: 0.5, male_scores: [[3, 1], [0.5, 2]], female_scores: [[1, 4], [2, 0]]),
    dissolution: (ss: [[1, 2], [0.5, 1.5]], si: 1.2, is: 0.7, ii: 2.5),
    acceptance: (ss: 1, si: 0.5, is: 0.8, ii: 0.9),
    births: {"f1": 0.1},
    visits: [(clients: "m1", visited: "w", single: 2, paired: 0.5, infection: 0.4)],
    disease: (transmission: (male: 3, female: 1.5), at_formation: 0.3, recovery: (male: 0.4, female: 0.2), joint_recovery: 1, mortality: 0.2),
"#;
const ACTIVITY: &str = r#"--set 'pairing=Activity(rates: {"m1": 2, "m2": 0.7, "f1": 1, "f2": 3})'"#;
const RUNS: u32 = 30_000;
/// A correct engine exceeds this for about one seed in a thousand.
const LIMIT: f64 = 3.5;

/// r, q̄ and p̄.
type Ross = (f64, [f64; 2], [f64; 2]);

fn shares([a, b]: [f64; 2]) -> [f64; 2] {
    if a + b > 0.0 {
        [a / (a + b), b / (a + b)]
    } else {
        [0.0; 2]
    }
}

fn affinity(t: &[f64; 5]) -> Ross {
    (
        0.9 * (t[0] + t[1]) + 0.5 * (t[2] + t[3]),
        shares([t[2] + 2.0 * t[3], 4.0 * t[2]]),
        shares([3.0 * t[0] + 0.5 * t[1], t[0] + 2.0 * t[1]]),
    )
}

fn activity(t: &[f64; 5], balance: fn(f64, f64) -> f64) -> Ross {
    let male = [2.0 * t[0], 0.7 * t[1]];
    let female = [t[2], 3.0 * t[3]];
    (
        balance(male[0] + male[1], female[0] + female[1]),
        shares(male),
        shares(female),
    )
}

fn each_couple(
    g: usize,
    h: usize,
    t: &[f64; 5],
    (r, q, p): Ross,
    factor: impl Fn(usize, usize, [f64; 2], [f64; 2]) -> f64,
) -> f64 {
    if g < 2 && h >= 2 {
        r * q[g] * p[h - 2] * factor(g, h - 2, q, p) / (t[g] * t[h])
    } else {
        0.0
    }
}

fn random(_: usize, _: usize, _: [f64; 2], _: [f64; 2]) -> f64 {
    1.0
}

/// s = (4, -4) and t = (-3, 3), which is often more than is feasible.
fn additive(i: usize, j: usize, q: [f64; 2], p: [f64; 2]) -> f64 {
    let alpha = |i: usize, j: usize| [4.0, -4.0][i] * [-3.0, 3.0][j] * q[1 - i] * p[1 - j];
    let excess = (0..4)
        .filter(|at| q[at / 2] * p[at % 2] > 0.0)
        .map(|at| -alpha(at / 2, at % 2))
        .fold(1.0, f64::max);
    1.0 + alpha(i, j) / excess
}

fn multiplicative(phi: [[f64; 2]; 2], i: usize, j: usize, q: [f64; 2], p: [f64; 2]) -> f64 {
    let row = |i: usize| p[0] * phi[i][0] + p[1] * phi[i][1];
    let column = |j: usize| q[0] * phi[0][j] + q[1] * phi[1][j];
    let excess = (0..2)
        .flat_map(|k| {
            [
                row(k) * f64::from(q[k] > 0.0),
                column(k) * f64::from(p[k] > 0.0),
            ]
        })
        .fold(1.0, f64::max);
    let v = q[0] * (1.0 - row(0) / excess) + q[1] * (1.0 - row(1) / excess);
    phi[i][j] / excess
        + if v > 1e-12 {
            (1.0 - row(i) / excess) * (1.0 - column(j) / excess) / v
        } else {
            0.0
        }
}

fn rules() -> Rules {
    Rules {
        meeting: |g, h, t| each_couple(g, h, t, affinity(t), random),
        dissolution: |[g, h], infected| match infected {
            [false, false] => [[1.0, 2.0], [0.5, 1.5]][g % 2][h % 2],
            [false, true] => 1.2,
            [true, false] => 0.7,
            [true, true] => 2.5,
        },
        acceptance: |[a, b]| [[1.0, 0.5], [0.8, 0.9]][usize::from(a)][usize::from(b)],
        transmission: [3.0, 3.0, 1.5, 1.5, 1.5],
        at_formation: 0.3,
        recovery: [0.4, 0.4, 0.2, 0.2, 0.2],
        joint_recovery: 1.0,
        removal: 0.1,
        mortality: 0.2,
        recruitment: 0.1,
        birth: 0.1,
        visits: [2.0, 0.5, 0.4],
        stages: vec![[1.0, 0.0, 0.0, 0.0]],
    }
}

fn start() -> Distribution {
    [(
        [(0, 0), (0, 1), (1, 0), (2, 0), (3, 1), (4, 0)]
            .map(|person| vec![person])
            .into(),
        1.0,
    )]
    .into()
}

const OBSERVED: &str = "infected.m1,infected.m2,infected.f1,infected.f2,infected.w,pairs.m1.f1,pairs.m1.f2,pairs.m2.f1,pairs.m2.f2,pairs,pairs_ii,pairs_ss,susceptible,population";

fn observe(world: &World, rules: &Rules) -> Vec<usize> {
    let people = || world.iter().flatten();
    let pairs = || world.iter().filter(|house| house.len() == 2);
    let infected = (0..5).map(|group| {
        people()
            .filter(|person| person.0 == group && rules.infected(**person))
            .count()
    });
    let couples = (0..4).map(|at| {
        pairs()
            .filter(|pair| (pair[0].0, pair[1].0) == (at / 2, 2 + at % 2))
            .count()
    });
    let alike = [true, false].map(|infected| {
        pairs()
            .filter(|pair| pair.iter().all(|&one| rules.infected(one) == infected))
            .count()
    });
    infected
        .chain(couples)
        .chain([pairs().count()])
        .chain(alike)
        .chain([
            people().filter(|person| person.1 == 0).count(),
            people().count(),
        ])
        .collect()
}

/// The worst misfit of the joint distribution, and of its parts, which see a small error sooner.
fn score(ron: &str, flags: &str, rules: &Rules, truth: &Distribution, crowd: bool) -> f64 {
    // A million bystanders make the engine use its sampler for large counts, at the edge of its boxes.
    let bystanders = r#"groups: [(name: "idle", sex: Male, never_pairs: true),"#;
    let idle = format!(
        "--set groups.idle.removal=0 --set groups.idle.susceptible={}",
        f64::from(crowd) * 1e6
    );
    let table = run_ron(&ron.replace("groups: [", bystanders),
        &format!(
            "ensemble s.ron --runs {RUNS} --per-run --observe {OBSERVED} --set groups.removal=0.1 {flags} {idle}"
        ),
    )
    .table();
    let seen: Vec<Vec<usize>> = table
        .at(1.0)
        .rows
        .iter()
        .map(|row| {
            row[2..]
                .iter()
                .map(|&value| value as usize % 1_000_000)
                .collect()
        })
        .collect();
    let expected: Vec<_> = truth
        .iter()
        .map(|(world, share)| (observe(world, rules), share * f64::from(RUNS)))
        .collect();
    let part = |range: std::ops::Range<usize>| {
        let mut cells = BTreeMap::<&[usize], (f64, f64)>::new();
        seen.iter()
            .for_each(|row| cells.entry(&row[range.clone()]).or_default().0 += 1.0);
        expected
            .iter()
            .for_each(|(row, count)| cells.entry(&row[range.clone()]).or_default().1 += count);
        misfit(cells.into_values(), RUNS.into())
    };
    worst([0..14, 0..5, 5..10, 9..12, 12..14].map(part))
}

/// The engine must fit `rules`, and must not once any of the `wrong` settings is made.
#[track_caller]
fn agrees(ron: &str, flags: &str, rules: &Rules, wrong: &[&str]) {
    let truth = rules.evolve(start(), 1.0);
    for crowd in [false, true] {
        let fit = score(ron, flags, rules, &truth, crowd);
        assert!(fit < LIMIT, "{flags}, crowd {crowd}: the misfit is {fit}");
    }
    let fit = |at: usize| {
        score(
            ron,
            &format!("{flags} --set {}", wrong[at]),
            rules,
            &truth,
            at % 2 == 1,
        )
    };
    let unseen: Vec<_> = (0..wrong.len())
        .filter(|&at| fit(at) <= LIMIT)
        .map(|at| wrong[at])
        .collect();
    assert!(unseen.is_empty(), "{unseen:?} went unseen");
}

#[test]
fn affinity_with_every_event() {
    let wrong = [
        "pairing.per_male=1.05",
        "dissolution.ii=3.3",
        "acceptance.si=0.7",
        "disease.transmission.male=5",
        "disease.at_formation=0.45",
        "disease.recovery.male=0.5",
        "disease.joint_recovery=1.5",
        "disease.mortality=0.25",
        "groups.m2.removal=0.15",
        "groups.f1.recruitment=0.14",
        "births.f1=0.17",
        "visits.m1.single=2.4",
        "visits.m1.paired=1.5",
    ];
    agrees(RON, "", &rules(), &wrong);
}

#[test]
fn activity_under_each_balance() {
    let cases: [(&str, &str, Meeting); 5] = [
        ("Harmonic", "Minimum", |g, h, t| {
            each_couple(g, h, t, activity(t, |a, b| 2.0 * a * b / (a + b)), random)
        }),
        ("Geometric", "Minimum", |g, h, t| {
            each_couple(g, h, t, activity(t, |a, b| (a * b).sqrt()), random)
        }),
        ("Minimum", "Harmonic", |g, h, t| {
            each_couple(g, h, t, activity(t, f64::min), random)
        }),
        ("Male", "Harmonic", |g, h, t| {
            each_couple(g, h, t, activity(t, |a, _| a), random)
        }),
        ("Female", "Male", |g, h, t| {
            each_couple(g, h, t, activity(t, |_, b| b), random)
        }),
    ];
    for (balance, wrong, meeting) in cases {
        agrees(
            RON,
            &format!("{ACTIVITY} --set pairing.balance={balance}"),
            &Rules { meeting, ..rules() },
            &[&format!("pairing.balance={wrong}")],
        );
    }
}

#[test]
fn an_additive_preference_that_is_often_limited() {
    let rules = Rules {
        meeting: |g, h, t| each_couple(g, h, t, affinity(t), additive),
        ..rules()
    };
    agrees(
        RON,
        "--set 'preference=Additive(s: [5, -3], t: [-3, 3])'",
        &rules,
        &["preference.s.m1=-1"],
    );
}

#[test]
fn multiplicative_and_assortative_preferences() {
    let meeting = |g, h, t: &_| {
        each_couple(g, h, t, affinity(t), |i, j, q, p| {
            multiplicative([[0.2, 2.5], [0.9, 0.0]], i, j, q, p)
        })
    };
    agrees(
        RON,
        "--set 'preference=Multiplicative(phi: [[0.2, 2.5], [0.9, 0]])'",
        &Rules { meeting, ..rules() },
        &["preference.phi.m1.f2=1"],
    );
    let meeting = |g, h, t: &_| {
        each_couple(g, h, t, activity(t, |_, b| b), |i, j, q, p| {
            multiplicative([[1.0, 0.0], [0.0, 1.0]], i, j, q, p)
        })
    };
    let flags =
        format!("{ACTIVITY} --set pairing.balance=Female --set 'preference=Assortative(d: 1)'");
    agrees(
        RON,
        &flags,
        &Rules { meeting, ..rules() },
        &["preference.d=0.7"],
    );
}

#[test]
fn mass_action_with_same_sex_pairs() {
    let lines = RON.lines().filter(|line| {
        !["pairing", "dissolution", "acceptance"]
            .iter()
            .any(|key| line.trim().starts_with(key))
    });
    let ron = lines.collect::<String>()
        + "pairing: MassAction(rates: 0.4, same_sex: true), dissolution: (ss: 1, si: 2, ii: 0.5), acceptance: (si: 0.6)";
    let rules = Rules {
        meeting: |g, h, _| if g == h { 1.5 } else { 0.4 },
        dissolution: |_, [a, b]| [1.0, 2.0, 0.5][usize::from(a) + usize::from(b)],
        acceptance: |[a, b]| if a == b { 1.0 } else { 0.6 },
        ..rules()
    };
    agrees(
        &ron,
        "--set pairing.rates.m1.m1=1.5 --set pairing.rates.f1.f1=1.5",
        &rules,
        &["pairing.rates.m1.m1=2"],
    );
}

#[test]
fn contacts_of_no_duration() {
    let rules = Rules {
        dissolution: |[g, _], infected| {
            if g == 0 || infected == [true; 2] {
                f64::INFINITY
            } else {
                1.0
            }
        },
        ..rules()
    };
    agrees(
        RON,
        "--set dissolution=1 --set dissolution.*.m1=inf --set dissolution.ii=inf",
        &rules,
        &["disease.at_formation=0.4"],
    );
}

#[test]
fn stages_with_waning_immunity() {
    let stages = r#"disease: (stages: [(name: "a", infectiousness: 2, progression: 2), (name: "b", infectiousness: 0.5, progression: 3, recovery: 0.3, mortality: 0.5), (name: "r", immune: true, recovery: 1.5)], "#;
    let rules = Rules {
        stages: vec![
            [2.0, 2.0, 0.0, 0.0],
            [0.5, 3.0, 0.3, 0.5],
            [0.0, 0.0, 1.5, 0.0],
        ],
        recruitment: 0.0,
        birth: 0.0,
        ..rules()
    };
    let wrong = [
        "disease.stages.a.progression=2.4",
        "disease.stages.b.infectiousness=1",
        "disease.stages.r.recovery=2.2",
    ];
    agrees(
        &RON.replace("disease: (", stages),
        "--set births=0 --set groups.recruitment=0",
        &rules,
        &wrong,
    );
}

#[test]
fn rates_a_trillion_apart() {
    // Such fast transmission is transmission at formation, as long as nobody recovers within a pair.
    let rules = Rules {
        at_formation: 1.0,
        recovery: [0.0; 5],
        visits: [0.0; 3],
        ..rules()
    };
    agrees(
        RON,
        "--set disease.transmission=1e12 --set disease.recovery=0 --set visits.m1=0",
        &rules,
        &["disease.transmission=20"],
    );
}

#[test]
fn an_edit_in_mid_run() {
    let ron = format!(
        r#"{RON} timeline: [(at: 0.4, set: {{"disease.recovery": 3, "dissolution": 0.2, "pairing.per_male": 0, "pairing.per_female": 0}})]"#
    );
    let after = Rules {
        recovery: [3.0; 5],
        dissolution: |_, _| 0.2,
        meeting: |_, _, _| 0.0,
        ..rules()
    };
    let truth = after.evolve(rules().evolve(start(), 0.4), 0.6);
    assert!(
        [false, true]
            .iter()
            .all(|&crowd| score(&ron, "", &after, &truth, crowd) < LIMIT)
    );
    assert!(
        score(
            &ron.replace("at: 0.4", "at: 0.45"),
            "",
            &after,
            &truth,
            false
        ) > LIMIT
    );
}
