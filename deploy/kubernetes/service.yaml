apiVersion: v1
kind: Service
metadata:
  name: hedgeway
  labels: {app.kubernetes.io/name: hedgeway}
spec:
  selector: {app.kubernetes.io/name: hedgeway}
  ports:
    - {name: http, port: 80, targetPort: http}
