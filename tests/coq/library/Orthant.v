(** Solutions stay non-negative, if each equation reads X' = inflow - rate X, and neither the
    inflow nor the rate has a minus sign.

    The deficit is the sum of the squared negative parts of the compartments. It is differentiable,
    and near a time when it is zero it grows at most in proportion to itself. So it stays zero. *)

Require Export Formulas.

Definition shortfall (v : real) := Rmax (- v) 0.
Definition penalty (v : real) := shortfall v * shortfall v.

Ltac by_shortfalls := unfold penalty, shortfall, Rmax; repeat destruct Rle_dec; nra.

Lemma penalty_sign v : 0 <= penalty v.
Proof. apply Rle_0_sqr. Qed.

Lemma penalty_derive v : is_derive penalty v (- 2 * shortfall v).
Proof.
  apply is_derive_Reals. intros eps positive. exists (mkposreal eps positive). intros h ? small.
  apply Rle_lt_trans with (2 := small).
  replace (_ - _) with ((penalty (v + h) - penalty v + 2 * shortfall v * h) / h) by now field.
  rewrite Rabs_div by trivial. apply Rle_div_l; [now apply Rabs_pos_lt|].
  rewrite <- Rabs_mult, (Rabs_pos_eq (h * h)) by nra. apply Rabs_le. split; by_shortfalls.
Qed.

Lemma penalty_sum u v : penalty (u + v) <= 2 * penalty u + 2 * penalty v.
Proof. pose proof (Rle_0_sqr (u - v)) as square. unfold Rsqr in square. by_shortfalls. Qed.

Lemma penalty_product u v : penalty (u * v) <= v * v * penalty u + u * u * penalty v.
Proof.
  pose proof (Rle_0_sqr (u * v)) as square. unfold Rsqr in square.
  assert (0 < u -> 0 < v -> 0 < u * v) by nra. by_shortfalls.
Qed.

Lemma penalty_growth v inflow rate :
  (inflow - rate * v) * (- 2 * shortfall v) <= penalty inflow + (1 + - 2 * rate) * penalty v.
Proof. pose proof (Rle_0_sqr (inflow - v)) as square. unfold Rsqr in square. by_shortfalls. Qed.

Section Orthant.

Context {state : Type} (model : System state).

Definition balanced (X : state -> real) :=
  exists inflow rate,
    formula (compartment model) inflow /\ formula (compartment model) rate /\
    forall y, X (velocity model y) = inflow y - rate y * X y.

Hypothesis balance : forall X, compartment model X -> balanced X.

Fixpoint sum_over (Xs : list (state -> real)) (term : (state -> real) -> real) :=
  match Xs with [] => 0 | X :: rest => term X + sum_over rest term end.

Definition deficit Xs (y : state) := sum_over Xs (fun X => penalty (X y)).

Lemma deficit_sign Xs y : 0 <= deficit Xs y.
Proof. unfold deficit. induction Xs as [|X]; simpl; [|generalize (penalty_sign (X y))]; lra. Qed.

Lemma deficit_covers Xs X y : In X Xs -> penalty (X y) <= deficit Xs y.
Proof.
  induction Xs as [|Y rest IH]; [easy|].
  generalize (deficit_sign rest y) (penalty_sign (Y y)). unfold deficit in *. simpl.
  intros ? ? [->|later]; [|specialize (IH later)]; lra.
Qed.

Lemma deficit_zero Xs y : deficit Xs y = 0 <-> forall X, In X Xs -> 0 <= X y.
Proof.
  split.
  - intros zero X member. generalize (deficit_covers Xs X y member). rewrite zero. by_shortfalls.
  - unfold deficit. induction Xs as [|X rest IH]; simpl; intro sign; [easy|].
    rewrite IH by auto. assert (0 <= X y) by auto. by_shortfalls.
Qed.

Section AlongOneSolution.

Variable x : real -> state.
Hypothesis solves : solution model x.

Lemma formula_continuous u t :
  0 <= t -> non_negative model (x t) -> formula (compartment model) u ->
  tends (locally t) (fun s => u (x s)) (u (x t)).
Proof.
  intros later sign is_formula. apply (formula_tends _ _ _ _ _ is_formula sign).
  intros X member. exact (derive_continuous _ _ _ (solves X t member later)).
Qed.

(** Near the time t, f is at most a multiple of the deficit. *)
Let slight t (f : real -> real) :=
  exists K, locally t (fun s => f s <= K * deficit (compartments model) (x s)).

Lemma slight_below t f g : locally t (fun s => f s <= g s) -> slight t g -> slight t f.
Proof.
  intros below [K bound]. exists K. generalize (filter_and _ _ below bound).
  apply filter_imp. intros. lra.
Qed.

Lemma slight_sum t f g : slight t f -> slight t g -> slight t (fun s => f s + g s).
Proof.
  intros [K one] [M two]. exists (K + M). generalize (filter_and _ _ one two).
  apply filter_imp. intros. lra.
Qed.

Lemma slight_multiple t factor l f :
  tends (locally t) factor l -> slight t (fun s => penalty (f s)) ->
  slight t (fun s => factor s * penalty (f s)).
Proof.
  intros limit [K bound]. exists ((Rabs l + 1) * K).
  generalize (filter_and _ _ bound (tends_below _ _ _ (Rabs l + 1) limit ltac:(by_signs))).
  apply filter_imp. intros s [? ?]. generalize (penalty_sign (f s)) (Rabs_pos l). nra.
Qed.

Lemma slight_compartment t X : compartment model X -> slight t (fun s => penalty (X (x s))).
Proof. exists 1. apply filter_forall. intro. rewrite Rmult_1_l. now apply deficit_covers. Qed.

Lemma slight_formula t u :
  0 <= t -> non_negative model (x t) -> formula (compartment model) u ->
  slight t (fun s => penalty (u (x s))).
Proof.
  intros later sign is_formula. pose proof (fun u => formula_continuous u t later sign) as smooth.
  induction is_formula as [c|X|u v|u v|alpha u ? is_formula IH].
  - exists 0. apply filter_forall. intro. by_shortfalls.
  - now apply slight_compartment.
  - eapply slight_below; [apply filter_forall; intro; apply penalty_sum|].
    apply slight_sum; now apply (slight_multiple _ _ _ _ (tends_constant _ 2)).
  - eapply slight_below; [apply filter_forall; intro; apply penalty_product|].
    apply slight_sum; eapply slight_multiple; trivial; eapply (tends_product _); now apply smooth.
  - (* The denominator stays above 1/2 for a while. *)
    apply slight_below with (fun s => 4 * penalty (u (x s)));
      [|now apply (slight_multiple _ _ _ _ (tends_constant _ 4))].
    assert (denominator : locally t (fun s => 1 / 2 < u (x s) * alpha + 1)).
    { apply (tends_above _ _ (u (x t) * alpha + 1)).
      - apply (tends_smooth _ (fun v => v * alpha + 1)); [now apply smooth|now auto_derive].
      - generalize (formula_sign _ _ is_formula _ sign). nra. }
    revert denominator. apply filter_imp. intros s ?.
    assert (undone : u (x s) = saturated alpha (u (x s)) * (u (x s) * alpha + 1))
      by (unfold saturated; field; lra).
    rewrite undone at 2. set (d := _ + 1) in *. generalize (saturated alpha (u (x s))). intro v.
    assert (0 <= v * v * (4 * d * d - 1)) by (apply Rmult_le_pos; nra). by_shortfalls.
Qed.

Let growth Xs t :=
  sum_over Xs (fun X => X (velocity model (x t)) * (- 2 * shortfall (X (x t)))).

Lemma deficit_derive Xs t :
  incl Xs (compartments model) -> 0 <= t -> is_derive (fun s => deficit Xs (x s)) t (growth Xs t).
Proof.
  intros members later. induction Xs as [|X rest IH]; [exact (is_derive_const 0 t)|].
  apply incl_cons_inv in members as [member members].
  apply (is_derive_plus (fun s => penalty (X (x s)))); [|now apply IH].
  exact (is_derive_comp penalty _ t _ _ (penalty_derive _) (solves X t member later)).
Qed.

Lemma growth_slight Xs t :
  incl Xs (compartments model) -> 0 <= t -> non_negative model (x t) -> slight t (growth Xs).
Proof.
  intros members later sign. induction Xs as [|X rest IH].
  - exists 0. apply filter_forall. intro. unfold growth. simpl. lra.
  - apply incl_cons_inv in members as [member members].
    apply slight_sum; [|now apply IH].
    destruct (balance X member) as (inflow & rate & ? & ? & equation).
    eapply slight_below; [apply filter_forall; intro; rewrite equation; apply penalty_growth|].
    apply slight_sum; [now apply slight_formula|].
    eapply slight_multiple; [|now apply slight_compartment].
    apply (tends_smooth _ (fun v => 1 + - 2 * v)); [now apply formula_continuous|now auto_derive].
Qed.

End AlongOneSolution.

Theorem orthant_invariant : stays_non_negative model.
Proof.
  intros x [solves start] t later. refine (proj1 (deficit_zero _ _) _). revert t later.
  eapply (stays_zero (fun t => deficit (compartments model) (x t))).
  - intros t later. split; [apply deficit_derive; auto using incl_refl|apply deficit_sign].
  - intros t later zero. apply growth_slight; auto using incl_refl.
    exact (proj1 (deficit_zero _ _) zero).
  - now apply deficit_zero.
Qed.

End Orthant.
