//! The accuracy promise: the last digit, a true and tight bound, or a refusal that names the cause.

mod anti;
mod cases;
mod files;
mod known;
mod large;
mod marginal;
mod poles;
mod properties;
mod refusals;
mod support;
mod tracking;
