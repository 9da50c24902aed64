//! The Rust half of the demo. The page draws what these types give it as JSON.

mod comparison;
mod itinerary;
mod map;
mod village;
mod villager;
mod workbench;

pub use village::Village;
pub use workbench::Workbench;

type Result<T> = std::result::Result<T, wasm_bindgen::JsError>;
