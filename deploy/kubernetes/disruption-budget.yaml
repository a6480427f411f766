apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hedgeway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: hedgeway}
