//! Food webs and their measures.

mod food_web;

pub use food_web::{FoodWeb, Link, Species, WebError};
