//! The case library, through the public API.

mod domains;
mod mapping;
mod retrieval;
mod storage;
