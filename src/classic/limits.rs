//! The limit that several of the published methods share.

use crate::model::Model;

/// Refuses a model that is defined by cases, for a method that has no way to bound them.
pub fn refuse_logic(model: &Model) -> Result<(), String> {
    if model.has_cases() { Err("this method takes no logic, steps or tables; use spatial".into()) } else { Ok(()) }
}
