//! The library and the command, tested as users meet them.

mod bioenergetic;
mod experiments;
mod web_commands;
mod web_layouts;
mod web_round_trips;
