//! Each mistake gives one error, on the offending token.
//!
//! After a change to a message, run this with `TRYBUILD=overwrite` and read the difference.

#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*/*.rs");
}
