//! Noticing a mean field that falls below one infected person and comes back. A real run would
//! have ended there, so what follows describes no real epidemic.

/// When it was first seen below one person, and first seen above again.
#[derive(Clone, Copy, Debug)]
pub struct FadeOut {
    pub from: f64,
    pub until: f64,
}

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
    /// For a start, or for new infection from outside, which is no return of the old.
    pub fn seeded(self, infected: f64) -> Self {
        match self {
            Self::Returned(_) => self,
            _ if infected > 1.0 => Self::Present,
            _ => Self::Waiting,
        }
    }

    pub fn seeing(self, infected: f64, time: f64) -> Self {
        match self {
            // One first case may dip a little while it finds a partner, so only what is above 1 falls.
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
