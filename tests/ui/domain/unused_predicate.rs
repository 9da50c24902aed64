#![deny(unused)]

spa::domain! {
    pub mod world {
        pred done;
        pred shiny;
        cost effort;
        #[allow(dead_code)]
        pred allowed;
        #[expect(unused)]
        pred expected;
        action finish { add: done; }
    }
}

fn main() {}
