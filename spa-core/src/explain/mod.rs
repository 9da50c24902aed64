//! Explanations and pictures.
