apiVersion: apps/v1
kind: Deployment
metadata:
  name: hedgeway
  labels: {app.kubernetes.io/name: hedgeway}
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: hedgeway}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/name: hedgeway}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      # Otherwise the Service puts HEDGEWAY_* variables among the settings.
      enableServiceLinks: false
      # The drain delay, the shutdown timeout, and time to put jobs back.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: hedgeway}
      containers:
        - name: hedgeway
          image: hedgeway
          ports:
            - {name: http, containerPort: 8080}
          env:
            - name: HEDGEWAY_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: hedgeway, key: database-url}
            - name: HEDGEWAY_API_KEYS
              valueFrom:
                secretKeyRef: {name: hedgeway, key: api-keys}
            - name: HEDGEWAY_DRAIN_DELAY
              value: 5s
          # The server sizes its workers and its memory budget by these limits.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
