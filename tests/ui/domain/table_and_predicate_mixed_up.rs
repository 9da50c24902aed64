spa::domain! {
    pub mod world {
        pred done;
        cost effort;
        action work { pre: effort; add: done; cost: done; }
    }
}

fn main() {}
