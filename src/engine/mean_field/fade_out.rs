//! Noticing a mean field that falls below one infected person and comes back. A real run would
//! have ended there, so what follows describes no real epidemic.

/// A stretch in which the mean field had under one infected person: when it was first seen below
/// one, and first seen above again.
#[derive(Clone, Copy, Debug)]
pub struct FadeOut {
    pub from: f64,
    pub until: f64,
}

/// How far a mean field has got through a [`FadeOut`].
#[derive(Clone, Copy, Debug)]
pub enum FadeOutWatch {
    /// There has not yet been a whole infected person.
    Waiting,
    Present,
    Below {
        since: f64,
    },
    Returned(FadeOut),
}

impl FadeOutWatch {
    /// The state to watch from at the start, or after infection is brought in from outside. That is
    /// no return of the old infection.
    pub fn seeded(self, infected: f64) -> Self {
        match self {
            Self::Returned(_) => self,
            _ if infected > 1.0 => Self::Present,
            _ => Self::Waiting,
        }
    }

    pub fn seeing(self, infected: f64, time: f64) -> Self {
        match self {
            // A single first case may dip a little below 1 while finding a partner, which is no
            // fade-out. So the watch begins only above 1.
            Self::Waiting if infected > 1.0 => Self::Present,
            Self::Present if infected < 1.0 => Self::Below { since: time },
            Self::Below { since } if infected >= 1.0 => Self::Returned(FadeOut {
                from: since,
                until: time,
            }),
            _ => self,
        }
    }
}
