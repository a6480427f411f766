apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: hedgeway
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: hedgeway}
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
  behavior:
    # A replica that goes takes its cached fields with it, and restarts its long jobs.
    scaleDown: {stabilizationWindowSeconds: 600}
