//! The binary, run as a user runs it: one module a command.

mod class;
mod deadline;
mod debugging;
mod docs;
mod doctor;
mod export;
mod generate;
mod judge;
mod languages;
mod packages;
mod report;
mod rounds;
mod sandbox;
mod solve;
mod stress;
mod support;
mod tasks;
mod terminal;
mod timing;
