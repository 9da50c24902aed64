include!(concat!(env!("OUT_DIR"), "/sample.rs"));
