//! The model of one stretch of a run, between edits, compiled for whichever engines ask.

use std::sync::{Arc, OnceLock};

use super::exact::Tables;
use super::mean_field::Equations;
use super::network::Menus;
use crate::model::{Chain, Model};

#[derive(Debug)]
pub struct Phase {
    pub chain: Chain,
    tables: OnceLock<Tables>,
    menus: OnceLock<Menus>,
    field: OnceLock<Equations>,
}

impl Phase {
    pub fn new(model: Model) -> Arc<Self> {
        Arc::new(Self {
            chain: Chain::new(model),
            tables: OnceLock::new(),
            menus: OnceLock::new(),
            field: OnceLock::new(),
        })
    }

    pub(super) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(&self.chain))
    }

    pub(super) fn menus(&self) -> &Menus {
        self.menus.get_or_init(|| Menus::new(&self.chain.model))
    }

    pub(super) fn field(&self) -> &Equations {
        self.field.get_or_init(|| Equations::new(&self.chain))
    }

    /// Roughly the memory it holds.
    pub fn bytes(&self) -> usize {
        2000 + 100 * (self.chain.channels.len() + self.chain.layout().couples())
    }
}
