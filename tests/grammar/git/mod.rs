//! `--base`, on real temporary repositories.

mod config;
mod moves;
mod repository;
mod revisions;
