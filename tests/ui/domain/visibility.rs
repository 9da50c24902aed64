spa::domain! {
    pub mod world {
        pred done;
        pub(self) pred secret;
        action finish { pre: secret; add: done; }
    }
}

fn main() {
    let _ = (world::done(), world::secret());
}
