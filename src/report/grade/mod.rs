//! A [`Gradebook`](crate::grade::Gradebook) for people and for other programs. Each report is a
//! method of the gradebook, in a file of its own.

mod html;
mod json;
mod sheet;
mod student;
mod terminal;
mod upload;

// What the reports share.
mod phrases;
mod section;

pub use upload::{Upload, UploadOptions};
