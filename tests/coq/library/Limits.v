(** The algebra of limits, for any way of passing to the limit.

    A filter F says which properties hold "in the limit": [F P] might mean that P holds at all late
    times, or at all states near a point. One proof then serves for each meaning. *)

Require Export Calculus.

Section Limits.

Context {T : Type} (F : (T -> Prop) -> Prop) {is_filter : Filter F}.

Definition tends (f : T -> real) (l : real) := filterlim f F (locally l).

Lemma tends_iff f l : tends f l <-> forall eps, 0 < eps -> F (fun s => Rabs (f s - l) < eps).
Proof.
  unfold tends. rewrite filterlim_locally. split.
  - intros near eps positive. exact (near (mkposreal eps positive)).
  - intros near [eps positive]. exact (near eps positive).
Qed.

Lemma tends_equal f g k l : tends f k -> (forall s, f s = g s) -> k = l -> tends g l.
Proof. intros limit same <-. exact (filterlim_ext f g same limit). Qed.

Lemma tends_constant c : tends (fun _ => c) c.
Proof. apply filterlim_const. Qed.

Lemma tends_sum f g k l : tends f k -> tends g l -> tends (fun s => f s + g s) (k + l).
Proof. intros one two. exact (filterlim_comp_2 f g Rplus one two (filterlim_plus k l)). Qed.

Lemma tends_product f g k l : tends f k -> tends g l -> tends (fun s => f s * g s) (k * l).
Proof. intros one two. exact (filterlim_comp_2 f g Rmult one two (filterlim_mult k l)). Qed.

Lemma tends_smooth (h : real -> real) f l :
  tends f l -> ex_derive h l -> tends (fun s => h (f s)) (h l).
Proof.
  intros limit smooth.
  exact (filterlim_comp _ _ _ f h _ _ _ limit (ex_derive_continuous h l smooth)).
Qed.

Lemma tends_above f l level : tends f l -> level < l -> F (fun s => level < f s).
Proof. intros limit margin. now apply limit, (open_gt level). Qed.

Lemma tends_below f l level : tends f l -> l < level -> F (fun s => f s < level).
Proof. intros limit margin. apply (limit (fun v => v < level)). now apply (open_lt level). Qed.

(** What holds in the limit for each of finitely many things holds for all of them at once. *)
Lemma all_at_once {A} (things : list A) (P : A -> T -> Prop) :
  (forall a, In a things -> F (P a)) -> F (fun s => forall a, In a things -> P a s).
Proof.
  induction things as [|first rest IH]; intro each.
  - now apply filter_forall.
  - generalize (filter_and _ _ (each first (in_eq _ _)) (IH (fun a i => each a (in_cons _ _ _ i)))).
    apply filter_imp. intros s [? ?] a [<-|?]; auto.
Qed.

End Limits.
