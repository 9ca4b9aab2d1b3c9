"""Training (DB11/182 C2.6): the lane's own runner on a rig of the trainee's own. Nothing is stored."""
