//! Food webs in and out.

#[allow(dead_code)]
pub(crate) mod cell;
