(define (problem monday) (:domain post)
  (:objects depot mill ford farm inn - place
            flour eggs - parcel)
  (:init (at depot)
    (lies flour mill) (lies eggs farm)
    (road depot mill)
    ; This road is closed today:
    ; (road mill farm)
    (road mill ford)
    (road ford farm)
    (road farm inn))
  (:goal (and (lies flour inn)
              (lies eggs inn)))
  (:metric minimize (total-cost)))
