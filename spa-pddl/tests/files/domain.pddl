; A post round (with everything that the reader supports).
(define (domain Post)
  (:requirements :strips :typing :equality :negative-preconditions :action-costs)
  (:types Van Bike - Vehicle Parcel Place)
  (:constants Depot - Place)
  (:predicates
    (at ?thing - (either Vehicle Parcel) ?place - Place)
    (in ?parcel - Parcel ?vehicle - Vehicle)
    (closed ?place - Place))
  (:functions (total-cost) - number (distance ?from ?to - Place) - number)
  (:action Drive
    :parameters (?v - Vehicle ?from ?to - Place)
    :precondition (and (at ?v ?from) (not (= ?from ?to)) (not (closed ?to)))
    :effect (and (not (at ?v ?from)) (at ?v ?to) (increase (total-cost) (distance ?from ?to))))
  (:action Load
    :parameters (?p - Parcel ?v - Vehicle)
    :precondition (and (at ?p Depot) (at ?v Depot))
    :effect (and (not (at ?p Depot)) (in ?p ?v) (increase (total-cost) 2)))
  (:action Drop
    :parameters (?p - Parcel ?v - Vehicle ?place - Place)
    :precondition (and (in ?p ?v) (at ?v ?place))
    :effect (and (not (in ?p ?v)) (at ?p ?place))))
