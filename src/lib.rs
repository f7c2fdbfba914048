mod engine;
mod model;
mod scenario;
mod text;
