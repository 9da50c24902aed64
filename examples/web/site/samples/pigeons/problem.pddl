; There is one hole too few, and to
; prove it takes a very long search.
(define (problem dusk) (:domain loft)
  (:objects
    a b c d e f g h i j k l m - pigeon
    h1 h2 h3 h4 h5 h6
    h7 h8 h9 h10 h11 h12 - hole)
  (:init)
  (:goal (and (home a) (home b) (home c)
    (home d) (home e) (home f) (home g)
    (home h) (home i) (home j) (home k)
    (home l) (home m))))
