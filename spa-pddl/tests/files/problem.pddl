; One letter for the mill (the quay is closed).
(define (problem Monday)
  (:domain Post)
  (:objects Red - Van Letter - Parcel Mill Quay - Place)
  (:init
    (at Red Depot)
    (at Letter Depot)
    (closed Quay)
    (= (total-cost) 0)
    (= (distance Depot Mill) 7)
    (= (distance Depot Quay) 1)
    (= (distance Quay Mill) 1))
  (:goal (and (at Letter Mill) (not (at Red Depot))))
  (:metric minimize (total-cost)))
