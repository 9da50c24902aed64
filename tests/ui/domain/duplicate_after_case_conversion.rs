spa::domain! {
    pub mod world {
        type Action;
        type Action_;
        pred done;
        action put_on { add: done; }
        action putOn { add: done; }
        action step_1 { add: done; }
        action step1 { add: done; }
    }
}

fn main() {}
