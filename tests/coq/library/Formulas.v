(** Formulas without a minus sign. Every inflow and every rate in the five models is one. *)

Require Export Limits Volterra.

Section Formulas.

Context {state : Type}.

(** The least class that holds the known quantities, and is closed under these operations. *)
Inductive formula (known : (state -> real) -> Prop) : (state -> real) -> Prop :=
| a_constant c : 0 <= c -> formula known (fun _ => c)
| a_quantity X : known X -> formula known X
| a_sum u v : formula known u -> formula known v -> formula known (fun y => u y + v y)
| a_product u v : formula known u -> formula known v -> formula known (fun y => u y * v y)
| a_saturation alpha u :
    0 <= alpha -> formula known u -> formula known (fun y => saturated alpha (u y)).

Variables (known : (state -> real) -> Prop) (u : state -> real).
Hypothesis is_formula : formula known u.

Lemma formula_of_more (more : (state -> real) -> Prop) :
  (forall X, known X -> more X) -> formula more u.
Proof. intro. induction is_formula; constructor; now auto. Qed.

Lemma formula_fits point y : (forall X, known X -> fits (X point) (X y)) -> fits (u point) (u y).
Proof.
  intro. induction is_formula; auto using fits_itself, fits_sum, fits_product, fits_saturated.
Qed.

Lemma formula_sign y : (forall X, known X -> 0 <= X y) -> 0 <= u y.
Proof. intro. destruct (formula_fits y y); auto using fits_itself; lra. Qed.

End Formulas.

(** A formula is continuous at non-negative states. *)
Lemma formula_tends {state T} (F : (T -> Prop) -> Prop) {is_filter : Filter F}
    known u (y : T -> state) point :
  formula known u ->
  (forall X, known X -> 0 <= X point) ->
  (forall X, known X -> tends F (fun s => X (y s)) (X point)) ->
  tends F (fun s => u (y s)) (u point).
Proof.
  intros is_formula sign limits.
  induction is_formula as [| | | |alpha u ? is_formula IH].
  - now apply tends_constant.
  - now apply limits.
  - now apply tends_sum.
  - now apply tends_product.
  - apply (tends_smooth F (saturated alpha)); trivial.
    generalize (formula_sign _ _ is_formula point sign). intro. unfold saturated. auto_derive. nra.
Qed.

Definition bounded_on {T} (times : T -> Prop) (f : T -> real) :=
  exists bound, forall t, times t -> 0 <= f t <= bound.

Lemma formula_bounded {state T} known u times (y : T -> state) :
  formula known u ->
  (forall X, known X -> bounded_on times (fun t => X (y t))) ->
  bounded_on times (fun t => u (y t)).
Proof.
  intros is_formula bounds.
  induction is_formula as [c| |u v _ [M one] _ [K two]|u v _ [M one] _ [K two]|alpha u ? _ [M one]].
  - exists c. intros. lra.
  - now apply bounds.
  - exists (M + K). intros t when. generalize (one t when) (two t when). lra.
  - exists (M * K). intros t when. generalize (one t when) (two t when). nra.
  - exists M. intros t when. destruct (one t when). assert (0 <= u (y t) * alpha) by nra.
    split; [apply Rdiv_le_0_compat|apply Rle_div_l]; nra.
Qed.
